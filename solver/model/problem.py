"""The problem to be planned: requests, places and a scenario."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Carrier, Distances, Facility, Legs
from solver.model.requests import Request, Unplanned
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Problem:
    """Requests, places and the scenario to plan them under.

    `proofs` is the solver's own. A problem made from this one by `replace` shares it, and so reuses
    whatever was proven that still holds.
    """

    requests: tuple[Request, ...]
    facilities: tuple[Facility, ...]
    distances: Distances
    scenario: Scenario
    unplanned: tuple[Unplanned, ...] = ()
    carriers: tuple[Carrier, ...] = ()
    proofs: dict[bytes, Any] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        if len(self.request) != len(self.requests):
            raise InputError(msg("Two requests have the same id. Give each its own."))
        bases = {vehicle.base for vehicle in self.scenario.vehicles if vehicle.base}
        unknown = (bases | {each.facility for each in self.requests}) - self.facility.keys()
        if unknown:
            raise InputError(
                msg(
                    "“{name}” is not among the facilities and bases. Add it to that list.",
                    name=min(unknown),
                )
            )
        if len(self.carrier) != len(self.carriers):
            raise InputError(msg("Two carriers have the same id. Give each its own."))
        if unknown := {each.carrier for each in self.requests} - {"", *self.carrier}:
            raise InputError(
                msg("“{name}” is not among the carriers. Add it to that list.", name=min(unknown))
            )

    @cached_property
    def request(self) -> dict[str, Request]:
        return {each.id: each for each in self.requests}

    @cached_property
    def facility(self) -> dict[str, Facility]:
        return {each.id: each for each in self.facilities}

    @cached_property
    def carrier(self) -> dict[str, Carrier]:
        return {each.id: each for each in self.carriers}

    @cached_property
    def worked_out(self) -> defaultdict[str, dict[Any, Any]]:
        """What the plain rules have found so far, by topic, for like journeys to reuse."""
        return defaultdict(dict)

    def with_requests(self, requests: Iterable[Request], *opened: Facility) -> "Problem":
        """Return the problem for other requests, and perhaps with new facilities.

        With none new, the two share what has been worked out.
        """
        new = tuple(dict.fromkeys(each for each in opened if each.id not in self.facility))
        other = replace(self, requests=tuple(requests), facilities=(*self.facilities, *new))
        if not new:
            vars(other)["worked_out"] = self.worked_out
        return other

    @cached_property
    def _uses_carriers(self) -> bool:
        return self.scenario.uses_carriers

    def carriers_for(self, request: Request) -> tuple[Carrier, ...]:
        """Return the patient's own carrier or, if none is named, all that could be theirs."""
        if not self._uses_carriers:
            return ()
        return (self.carrier[request.carrier],) if request.carrier else self.carriers

    def legs_for(self, requests: Iterable[Request]) -> Legs:
        """Return the legs among these patients' homes, their facilities and the vehicles' bases."""
        requests = list(requests)
        facility_ids = {each.facility for each in requests}
        facility_ids |= {vehicle.base for vehicle in self.scenario.vehicles if vehicle.base}
        places = [self.facility[key].place for key in sorted(facility_ids)]
        one_for_each_carrier = {each.carrier: each for each in requests}.values()
        places += [base.place for each in one_for_each_carrier for base in self.carriers_for(each)]
        legs = self.distances.between(places + [each.home for each in requests])
        return legs.slowed(self.scenario.traffic_margin or 0.0)
