"""The prices that explain a ledger best, found so that a few wrong bills do not bend them.

A first fit by least absolute errors shows which bills are far from the rest. The others are fitted
by least squares. The shares, and the price beyond the long-trip edge, are held at the scenario's
values unless a fit that frees them is clearly better: each makes the price per km less sure.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from solver.ledger.quantities import Floats, Prices, Quantities

Mask = NDArray[np.bool_]

FEWEST_BILLS = 3  # must bear on a value, or a wrong one could not be outvoted
ROUNDING_EUROS, LEAST_SPREAD, MAD_TO_SPREAD = 0.01, 1e-5, 1.4826
# With too few bills beyond the values to find, their spread is supposed, unless they fit exactly.
FEWEST_SPARE, USUAL_SPREAD, EXACT_SPREAD = 5, 0.05, 1e-3
CHANCE_OF_ERROR = 0.002  # of setting aside a right bill for being high
FAR_FOR_ANY_FIT, SHARE_STAYS_FREE = 3.0, 1.5  # in standard errors
PENALTY = 2.5  # in log-likelihood: for freeing shares at all, and for each one
LEANING = 3.0  # how much less sure a value may be without the shares that are held
FIRST_FIT_STEPS, STEPS, TRIMMINGS = 40, 3, 6

# Each value is measured in its own size, but in at least this.
_LEAST_UNIT = Prices(0.3, 0.3, 5, 1, 1, 1, 5, 1, 5, 10)
# In those units: how far contracts may differ, and the standard error that counts as knowing.
_DOUBT = Prices(1.0, 0.3, 0.3, 0.15, 0.15, 0.15, 0.25, 0.4, 0.3, 0.3)
_KNOWN_WITHIN = Prices(0.03, 0.03, 0.05, 0.015, 0.015, 0.02, 0.1, 0.1, 0.1, 0.1)
_IS_SHARE = np.array([name.endswith("share") for name in Prices._fields])
_PER_KM, _LONG_PER_KM = map(Prices._fields.index, ("per_km", "long_per_km"))


@dataclass(frozen=True)
class Fit:
    """The values that explain a ledger, as tables with a row of `Prices` for each vehicle type.

    `errors` are standard errors, and `bills` count those that bear on each value. One that is not
    `known` is only a best guess. `spread` is how far a right bill is from its price, as a share,
    judged on `spare` degrees of freedom. `doubt_euros` is what the errors mean for each bill.
    """

    values: Floats
    errors: Floats
    known: Mask
    bills: NDArray[np.intp]
    spread: float
    spare: int
    doubt_euros: Floats


class _Solution(NamedTuple):
    """Least squares' values and their covariance, with each bill's error in units of its noise."""

    values: Floats
    covariance: Floats
    scores: Floats


def fit(quantities: Quantities, km: Floats, paid: Floats, table: Floats) -> Fit:
    """Fit the prices to the euros `paid` for trips of so many km, starting from a `table`."""
    plain, other = (_Fitter(quantities, km, paid, table) for _ in range(2))
    plain.free &= ~plain.is_held
    tried = [plain, other] if other.spare >= FEWEST_SPARE else [plain]
    for each in tried:
        each.run()
    return min(tried, key=_Fitter.misfit).outcome()


def robust_spread(errors: Floats, fitted: int = 0) -> float:
    """Return the standard deviation of most errors, of which a fit has made some zero."""
    return MAD_TO_SPREAD * float(np.median(np.sort(np.abs(errors))[fitted:]))


class _Fitter:
    """A fit under way: which values are `free`, which bills are `kept`, and their `spread`."""

    def __init__(self, quantities: Quantities, km: Floats, paid: Floats, table: Floats) -> None:
        self.quantities, self.km, self.paid, self.table = quantities, km, paid, table
        self.by_km = ~quantities.is_short(km)
        level = np.median(paid / np.maximum(quantities.euros(table, km), ROUNDING_EUROS))
        centre = np.where(_IS_SHARE, table, table * np.clip(level, 0.2, 5))
        centre[:, _LONG_PER_KM] = table[:, _LONG_PER_KM]
        unit = np.maximum(centre, _LEAST_UNIT)
        unit[:, _LONG_PER_KM] = unit[:, _PER_KM]
        self.centre, self.doubt = centre.ravel(), (unit * _DOUBT).ravel()
        self.known_within = (unit * _KNOWN_WITHIN).ravel()
        self.is_share = np.tile(_IS_SHARE, len(table))
        is_long = np.arange(table.size) % table.shape[1] == _LONG_PER_KM
        self.is_held = self.is_share | is_long
        self.least = np.where(is_long, -np.inf, 0.0)
        # With ones for values, so that a price of zero does not hide the shares of it.
        self.bears = np.abs(quantities.slopes(np.ones_like(table), km)) > 1e-9
        self.kept = np.ones(len(paid), bool)
        self.free, self.spread = self._bills > 0, USUAL_SPREAD
        self.values = self.centre

    def run(self) -> None:
        """Fit the free values, and hold again each share that is no better for being free."""
        self._fit_by_least_absolute_errors()
        while True:
            errors = self._fit_by_least_squares()
            distance = np.abs(self.values - self.centre) / np.where(self.free, errors, 1)
            needed = np.where(self.is_share, SHARE_STAYS_FREE, self._far)
            support = np.where(self.free & self.is_held, distance / needed, np.inf)
            if support.min() > 1:
                return
            self.free[support.argmin()] = False

    def misfit(self) -> float:
        """Return how badly the fit explains the ledger, with a penalty for each free share."""
        euros = self._euros(self.values)
        noise = self._noise(euros)
        squares = np.minimum(((self.paid - euros) / noise) ** 2, FAR_FOR_ANY_FIT**2)
        freed = (self.free & self.is_held).sum()
        unlikeliness = squares / 2 + np.log(noise / self.paid)
        return float(unlikeliness[self.by_km].sum() + PENALTY * (freed + (freed > 0)))

    def outcome(self) -> Fit:
        """Return the fit, with what is known of each value."""
        weights, is_seen = self.kept.astype(float), self._bills >= FEWEST_BILLS
        covariance = self._step(weights, self.free).covariance
        if_all_were_free = np.sqrt(np.diag(self._step(weights, np.ones_like(is_seen)).covariance))
        errors = np.where(self.free, np.sqrt(np.diag(covariance)), if_all_were_free)
        is_contradicted = np.abs(self.values - self.table.ravel()) > self._far * errors
        is_measured = (errors <= self.known_within) | (is_contradicted & (errors < self.doubt / 2))
        stands_alone = if_all_were_free <= np.maximum(LEANING * self.known_within, 1.5 * errors)
        known = is_seen & is_measured & stands_alone
        # A value with too few bills may have followed a wrong one, so bills are judged without it.
        values = np.where(is_seen, self.values, self.centre)
        covariance = covariance * np.outer(is_seen, is_seen) + np.diag(~is_seen * self.doubt**2)
        slopes, shape = self._slopes(values), self.table.shape
        return Fit(
            values.reshape(shape),
            errors.reshape(shape),
            known.reshape(shape),
            self.bears.sum(axis=0).reshape(shape),
            self.spread,
            max(self.spare, FEWEST_SPARE),
            np.sqrt(((slopes @ covariance) * slopes).sum(axis=1).clip(0)),
        )

    @property
    def _bills(self) -> NDArray[np.intp]:
        """The number of kept bills that bear on each value."""
        bills: NDArray[np.intp] = self.bears[self.kept].sum(axis=0)
        return bills

    @property
    def _fitted(self) -> int:
        """The number of free values that the bills by km bear on."""
        return int((self.free & self.bears[self.kept & self.by_km].any(axis=0)).sum())

    @property
    def spare(self) -> int:
        """The number of kept bills by km beyond the values that they must find."""
        return int((self.kept & self.by_km).sum()) - self._fitted

    @property
    def _far(self) -> float:
        """The number of standard errors that chance does not explain."""
        return float(-stdtrit(max(self.spare, FEWEST_SPARE), CHANCE_OF_ERROR))

    def _euros(self, values: Floats) -> Floats:
        return self.quantities.euros(values.reshape(self.table.shape), self.km)

    def _slopes(self, values: Floats) -> Floats:
        return self.quantities.slopes(values.reshape(self.table.shape), self.km)

    def _noise(self, euros: Floats) -> Floats:
        return self.spread * np.abs(euros) + ROUNDING_EUROS

    def _shares(self) -> Floats:
        """Return each bill's error, as a share of its price."""
        euros = self._euros(self.values)
        return (self.paid - euros) / np.maximum(euros, 1)

    def _fit_by_least_absolute_errors(self) -> None:
        """Find values that wrong bills hardly move, and keep only the bills near them."""
        for _ in range(FIRST_FIT_STEPS):
            if self.spare >= FEWEST_SPARE:
                spread = robust_spread(self._shares()[self.by_km], self._fitted)
                self.spread = max(spread, LEAST_SPREAD)
            euros = self._euros(self.values)
            scores = np.abs(self.paid - euros) / self._noise(euros)
            self.values = self._step(1 / np.maximum(scores, 0.3), self.free).values
        self.kept = scores < FAR_FOR_ANY_FIT

    def _fit_by_least_squares(self) -> Floats:
        """Fit the kept bills and judge every bill again, until stable. Return standard errors."""
        for _ in range(TRIMMINGS):
            for _ in range(STEPS):
                self.values, covariance, scores = self._step(self.kept.astype(float), self.free)
            earlier, kept = self.spread, np.abs(scores) < self._far
            squares = (self._shares()[self.kept & self.by_km] ** 2).sum()
            spread = max(float(np.sqrt(squares / max(self.spare, 1))), LEAST_SPREAD)
            if self.spare >= FEWEST_SPARE or (self.spare > 1 and spread < EXACT_SPREAD):
                self.spread = spread
            if (kept == self.kept).all() and abs(self.spread / earlier - 1) < 0.02:
                break
            self.kept = kept
        return np.sqrt(np.diag(covariance))

    def _step(self, weights: Floats, free: Mask) -> _Solution:
        """Take one Gauss-Newton step, with a weak pull towards the scenario's values."""
        values = np.where(free, self.values, self.centre)
        euros = self._euros(values)
        noise = self._noise(euros)
        slopes = self._slopes(values)[:, free] * self.doubt[free] / noise[:, None]
        scores, offset = (self.paid - euros) / noise, ((values - self.centre) / self.doubt)[free]
        inverse = np.linalg.inv(slopes.T @ (slopes * weights[:, None]) + np.eye(free.sum()))
        values[free] += inverse @ (slopes.T @ (weights * scores) - offset) * self.doubt[free]
        covariance = np.zeros((len(values), len(values)))
        covariance[np.ix_(free, free)] = inverse * np.outer(self.doubt[free], self.doubt[free])
        # A kept bill has pulled the fit towards itself, and one set aside has not.
        pull = ((slopes @ inverse) * slopes).sum(axis=1)
        scores /= np.sqrt(np.where(weights > 0, np.maximum(1 - pull, 0.05), 1 + pull))
        return _Solution(
            np.clip(values, self.least, np.where(self.is_share, 1, np.inf)), covariance, scores
        )
