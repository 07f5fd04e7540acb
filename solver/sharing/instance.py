"""One piece of a problem, laid out for the compiled loops.

A piece has one or more blocks: patients of one day who could share a vehicle. Each block has
its own square of `legs`, so no array ever spans patients who cannot meet.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner

OUT, BACK = 1, 2
KM, MINUTES = 0, 1

# When the search must see that an order is the shortest. ANY: a shorter order is always cheaper,
# so prices see to it. ACROSS_BANDS: only a band's edge can reward a longer one. ALWAYS: crew
# hours, unpaid legs, a scarce vehicle, patients' time or their other journeys can too.
ANY, ACROSS_BANDS, ALWAYS = 0, 1, 2

# A load packs eight counts, a byte each: people, seats, wheelchairs and stretchers on the way
# out, then the same on the way back. One subtraction then checks them all.
_GUARD_BITS = 0x4040404040404040


def pack_load(counts: tuple[int, int, int, int], lanes: int) -> int:
    """Pack people, seats, wheelchairs and stretchers into one number, for the lanes travelled."""
    one_way = int.from_bytes(bytes(counts), "little")
    return (one_way if lanes & OUT else 0) + (one_way << 32 if lanes & BACK else 0)


def pack_capacity(counts: tuple[int, int, int, int]) -> int:
    """Pack a vehicle's places like a load, with the guard bits that `fits` tests."""
    return pack_load(counts, OUT | BACK) | _GUARD_BITS


GUARD_BITS = np.int64(_GUARD_BITS)
PEOPLE, SEATS, WHEELCHAIRS, STRETCHERS = range(4)


def people_in(packed: Array) -> Array:
    """Return the people on the way out, for each of some packed loads or capacities."""
    return packed >> 8 * PEOPLE & 0x3F


@inner
def unpack(packed: int, side: int, count: int) -> int:
    """Return one count of a load or a capacity, on the way out (side 0) or back (side 1)."""
    return packed >> (32 * side + 8 * count) & 0x3F


JOURNEY_FIELDS = [
    ("time", "i8"),  # the appointment, in minutes after midnight
    ("ready", "i8"),  # when they can leave the facility
    ("window", "i8"),  # the span of appointments that they allow a trip
    ("load", "i8"),  # the places that they take, packed
    ("lanes", "i8"),  # OUT, BACK or both
    ("clinical", "i8"),  # needs an ambulance
    ("alone", "i8"),  # may not share
    ("oxygen", "i8"),  # is billed for oxygen
    ("ventilator", "i8"),  # is billed for a ventilator
    ("companions", "i8"),  # how many come along, staff apart
    ("boarding", "f8"),  # minutes to get in or out at home
    ("direct_km", "f8"),  # between home and facility, the longer way
    ("escorted_km", "f8"),  # their own km, out and back, times their companions
]
# `Encoding` fills these in order.
PATIENT = np.dtype(
    [
        ("origin", "i8"),  # where the block's square starts in `legs`
        ("stride", "i8"),  # the side of that square
        ("first", "i8"),  # the block's first patient
        ("last", "i8"),  # one past its last
        ("precedence", "i8"),  # where this patient's row starts in `Neighbours.precedence`
        ("day", "i8"),  # its number among the piece's days; only rebooking has several
        ("home", "i8"),  # a row of the square
        ("facility_row", "i8"),  # the facility's row
        ("depot", "i8"),  # the facility's number among all facilities and bases
        ("body", "i8"),  # the same for all of one person's requests
        ("not_before", "f8"),  # the earliest pick-up that their other journeys allow
        ("home_by", "f8"),  # and the latest alighting
        ("fallback", "f8"),  # the price of travelling alone without using a limited vehicle
        ("least_km", "f8"),  # no trip with them drives less; 0 until `note_least_km` has run
        *JOURNEY_FIELDS,
    ]
)
VEHICLE = np.dtype(
    [
        ("capacity", "i8"),  # its places, packed like a load
        ("wheelchair_seats", "i8"),  # the seats that each wheelchair takes away
        ("stretcher_seats", "i8"),  # and each stretcher
        ("clinical", "i8"),  # takes those who need an ambulance
        ("available", "i8"),  # how many there are, or NONE for no limit
        ("from_first_home", "i8"),  # km are billed from the first home, not from the base
        ("ordering", "i8"),  # ANY, ACROSS_BANDS or ALWAYS
        ("per_km", "f8"),  # euros, as are the other prices
        ("short_km", "f8"),  # up to here a trip pays call-outs instead of km
        ("call_out", "f8"),  # the price of one
        ("call_out_share", "f8"),  # 1 if each further person pays one too, else 0
        ("further_share", "f8"),  # of the km's value, for each further patient
        ("long_km", "f8"),  # beyond here a trip is long
        ("long_per_km", "f8"),  # the price of each km beyond there
        ("long_further_share", "f8"),  # the further patient's share on a long trip
        ("companion_share", "f8"),  # of the price of the escorted km
        ("free_wait_min", "f8"),  # waiting that is not paid
        ("wait_per_hour", "f8"),  # the price of the rest
        ("full_wait_hours", "f8"),  # for how long that price holds
        ("later_wait_share", "f8"),  # and the share of it that is paid afterwards
        ("oxygen", "f8"),  # for each patient who needs it
        ("ventilator", "f8"),  # likewise
        ("per_hour", "f8"),  # the crew, from base to base
        ("per_vehicle", "f8"),  # once a trip
    ]
)
OPTION = np.dtype(
    [
        ("has_base", "i8"),  # if not, a trip that this patient leads starts at its last facility
        ("base", "i8"),  # the row of the block's square where it starts
        ("depot", "i8"),  # that base's number
        ("own_km", "f8"),  # the km billed for this patient alone
    ]
)
RULES = np.dtype(
    [
        ("capacity", "i8"),  # the law's seats, packed like a load
        ("per_pick_up", "i8"),  # the detour limits each later stop, not their sum
        ("bill_farthest", "i8"),  # only the farthest patient's own km are billed
        ("shared_trips", "i8"),  # at most this many a day
        ("has_leeway", "i8"),  # anyone's other journeys are to be minded
        ("minds_time", "i8"),  # patients' extra time is limited, or has a value
        ("depots", "i8"),  # how many facilities and bases there are
        ("days", "i8"),  # and how many days
        ("detour_km", "f8"),  # a patient's longest detour, each way
        ("detour_min", "f8"),  # the same in minutes
        ("arrive_early_min", "f8"),  # before the first appointment
        ("max_wait_before_min", "f8"),  # at the facility, before care; may be infinite
        ("max_wait_after_min", "f8"),  # and after it
        ("max_extra_min", "f8"),  # a patient's whole extra time; may be infinite
        ("minute_value", "f8"),  # the euros counted for each minute of it
    ]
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

    trial: Array  # the order being built
    shortest: Array  # the best one found
    kept: Array  # a caller's choice among several vehicles' orders
    steps: Array  # ORDER_STEP, by position
    lanes: Array  # ORDER_LANE, by position and lane
    least_km: Array  # [lane, member, member or facility], by way of other members too
    from_base: Array  # [lane, member], likewise
    known: Array  # a hash table of KNOWN_SET
    known_orders: Array  # the order that each of those remembers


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
    """The problem's data, and the scratch space that evaluating a trip needs."""

    patients: Array  # PATIENT
    vehicles: Array  # VEHICLE
    options: Array  # OPTION, by patient and vehicle type
    rules: Array  # one RULES
    legs: Array  # km and minutes: each block's square, row after row
    chain: Array  # scratch: a trip's facilities in order, as their earliest patient and lanes
    orders: Orders  # scratch

    def with_own_scratch(self) -> "Instance":
        """Return a copy for another thread, with the same data and its own scratch space.

        It remembers few orders, so it is cheap to make.
        """
        width = len(self.orders.trial)
        return self._replace(chain=self.chain.copy(), orders=new_orders(20, width))
