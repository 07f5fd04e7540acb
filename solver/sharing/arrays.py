"""One piece of a problem, laid out for the compiled loops.

A piece has one or more blocks: patients of one day who could share a vehicle. Each block has
its own square of `legs`, so no array ever spans patients who cannot meet.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array

OUT, BACK = 1, 2
KM, MINUTES = 0, 1

# When the search must see that an order is the shortest. ANY: a shorter order is always cheaper,
# so prices see to it. ACROSS_BANDS: only a band's edge can reward a longer one. ALWAYS: crew
# hours, unpaid legs or a scarce vehicle can too.
ANY, ACROSS_BANDS, ALWAYS = 0, 1, 2

# A load packs eight counts, a byte each: people, seats, wheelchairs and stretchers on the way
# out, then the same on the way back. One subtraction then checks them all.
_GUARD_BITS = 0x4040404040404040


def pack_load(counts: tuple[int, int, int, int], lanes: int) -> int:
    one_way = int.from_bytes(bytes(counts), "little")
    return (one_way if lanes & OUT else 0) + (one_way << 32 if lanes & BACK else 0)


def pack_capacity(counts: tuple[int, int, int, int]) -> int:
    return pack_load(counts, OUT | BACK) | _GUARD_BITS


GUARD_BITS = np.int64(_GUARD_BITS)


def _record(integers: str, reals: str) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields)


PATIENT = _record(
    # The block: its legs start at `origin` in rows of `stride`, and its patients are `first`
    # up to `last`. `home` and `site` are rows of that square, `depot` numbers the facility.
    "origin stride first last home site depot relations "
    "time ready window load lanes clinical alone oxygen ventilator companions",
    # `fallback` is the price of travelling alone without using a limited vehicle.
    # `escorted_km` is the patient's own km, out and back, times their companions.
    "boarding fallback direct_km escorted_km",
)
VEHICLE = _record(
    "capacity clinical available from_first_home ordering",
    "per_km short_km call_out call_out_share further_share long_km long_further_share "
    "companion_share free_wait_min wait_per_hour full_wait_hours later_wait_share oxygen "
    "ventilator per_hour per_vehicle",
)
# A trip that this patient leads starts from `base` if `has_base`, and else from its last facility.
OPTION = _record("has_base base depot", "own_km")
RULES = _record(
    "capacity per_pick_up bill_farthest shared_trips depots",
    "detour_km detour_min arrive_early_min max_wait_before_min max_wait_after_min",
)


ORDER_STEP = np.dtype(
    [
        ("cursor", "i8"),  # the next member to try at this position
        ("placed", "i8"),  # a bit for each member who stands after it
    ]
)
ORDER_LANE = np.dtype(
    [
        ("front", "i8"),  # the member placed last, or the number of members for the facility
        ("row", "i8"),  # where that is, in the block's legs
        ("km", "f8"),  # from there to the lane's last facility
        ("minutes", "f8"),
    ]
)
KNOWN_SET = np.dtype(
    [
        ("key", "u8"),  # a hash of the patients and the vehicle type
        ("km", "f8"),  # no lawful order is shorter
        ("has_order", "i8"),  # and one of just that length is remembered
    ]
)


class Orders(NamedTuple):
    """Working space for finding a trip's shortest order, and the answers found so far."""

    trial: Array
    shortest: Array
    kept: Array
    steps: Array
    lanes: Array
    least_km: Array  # [lane, member, member or facility], by way of other members too
    from_base: Array  # [lane, member], likewise
    known: Array
    known_orders: Array


def new_orders(patients: int, width: int) -> Orders:
    remembered = min(2**17, 16 * patients**2 + 1)
    return Orders(
        trial=np.zeros(width, np.int32),
        shortest=np.zeros(width, np.int32),
        kept=np.zeros(width, np.int32),
        steps=np.zeros(width + 1, ORDER_STEP),
        lanes=np.zeros((width + 1, 2), ORDER_LANE),
        least_km=np.zeros((2, width, width + 1)),
        from_base=np.zeros((2, width)),
        known=np.zeros(remembered, KNOWN_SET),
        known_orders=np.zeros((remembered, width), np.int32),
    )


class Instance(NamedTuple):
    """`options[p, v]` is patient p in vehicle type v; `chain` and `orders` are scratch space."""

    patients: Array
    vehicles: Array
    options: Array
    rules: Array
    legs: Array
    chain: Array
    orders: Orders
