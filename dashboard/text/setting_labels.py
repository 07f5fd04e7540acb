"""Every setting of a scenario in a manager's words, for editing, comparing and reporting."""

from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from dashboard.text.language import Language
from data.case.case import USUAL_TRAFFIC_MARGIN
from solver.model.messages import Message, msg
from solver.model.scenario import MAX_SEATS, Scenario, VehicleType

NO_LIMIT = msg("no limit")


@dataclass(frozen=True)
class Setting:
    """One setting of a scenario or a vehicle type: its label, its help and the values it takes.

    `path` is the attribute's dotted name. A share is shown as a percentage. An `optional` setting
    can be None, which is shown as `unset`. The type of `step` decides whether its field takes whole
    numbers or decimals.
    """

    path: str
    label: Message
    help: Message | None = None
    most: float = 1000
    least: float = 0
    step: float = 1
    optional: bool = False
    is_share: bool = False
    choices: dict[str, Message] = field(default_factory=dict)
    unset: Message = NO_LIMIT

    def of(self, owner: Scenario | VehicleType) -> Any:  # noqa: ANN401 - any setting's type
        """Return this setting's value in a scenario or a vehicle type."""
        return attrgetter(self.path)(owner)

    def key(self, vehicle: VehicleType | None) -> str:
        """Return this setting's name in a scenario's assumed values, such as `van.per_km`."""
        return f"{vehicle.name}.{self.path.removeprefix('tariff.')}" if vehicle else self.path

    def shown(self, owner: Scenario | VehicleType, say: Language) -> str:
        """Return this setting's value as text."""
        value = self.of(owner)
        if value is None:
            return say.show(self.unset)
        if isinstance(value, str):
            return say.show(self.choices[value]) if self.choices else value
        if isinstance(value, bool):
            return say("yes") if value else say("no")
        return say.number(100 * value if self.is_share else value)


MAIN = (
    Setting(
        "rules.seats",
        msg("People on board, at most"),
        msg("Patients, companions and staff. The law allows 8."),
        MAX_SEATS,
        1,
    ),
    Setting(
        "rules.detour_km",
        msg("Longest detour (km)"),
        msg(
            "How much farther than the direct way a patient may be driven, each way. The law "
            "allows 10 km."
        ),
        step=0.5,
    ),
    Setting(
        "rules.detour_min",
        msg("Longest detour (min)"),
        msg(
            "How much longer than the direct way, boarding of other patients included. The law "
            "allows 30 min."
        ),
        step=5.0,
    ),
    Setting(
        "shared_trips",
        msg("Shared trips allowed a day"),
        msg(
            "Everyone else travels alone. This is not the number of vehicles needed: one vehicle "
            "can run several trips a day."
        ),
        1_000_000,
        optional=True,
    ),
    Setting(
        "starts_from",
        msg("Trips start from"),
        msg(
            "The regulation pays the km from the carrier's base and back to it. Carriers are set "
            "in step 2."
        ),
        choices={"carrier": msg("the first patient's carrier"), "facility": msg("the facility")},
    ),
    Setting(
        "traffic_margin",
        msg("Traffic margin (%)"),
        msg("Added to every driving time, so that a slow day does not make patients late."),
        200,
        step=5.0,
        optional=True,
        is_share=True,
        unset=msg("{percent} on a map, 0 on a matrix", percent=100 * USUAL_TRAFFIC_MARGIN),
    ),
)
RULES = (
    Setting(
        "rules.local_window_min",
        msg("Appointment window, local (min)"),
        msg(
            "How far apart the appointments in one trip may be. A trip takes the widest window "
            "among its patients."
        ),
        1440,
        step=15,
    ),
    Setting(
        "rules.regional_window_min",
        msg("Appointment window, other concelhos (min)"),
        most=1440,
        step=15,
    ),
    Setting(
        "rules.long_window_min", msg("Appointment window, long distance (min)"), most=1440, step=15
    ),
    Setting(
        "rules.local_km",
        msg("Local means within (km)"),
        msg("Patients who live in the facility's concelho are local at any distance."),
        step=1.0,
    ),
    Setting(
        "rules.long_km",
        msg("Long distance means over (km)"),
        msg("The law lets each unit choose from 100 to 130 km."),
        step=5.0,
    ),
    Setting(
        "rules.detour_reading",
        msg("The detour limit applies"),
        msg(
            "The law words the limit for each pick-up. Adding all pick-ups up for each patient is "
            "stricter."
        ),
        choices={
            "per_patient": msg("to each patient's whole journey"),
            "per_pick_up": msg("to each pick-up"),
        },
    ),
    Setting(
        "rules.max_wait_before_min",
        msg("Longest wait before care (min)"),
        most=1440,
        step=15,
        optional=True,
    ),
    Setting(
        "rules.max_wait_after_min",
        msg("Longest wait after care (min)"),
        most=1440,
        step=15,
        optional=True,
    ),
    Setting(
        "rules.max_extra_min",
        msg("Most extra time for anyone (min)"),
        msg("How much longer than if they travelled alone: both waits and both detours."),
        1440,
        step=15,
        optional=True,
    ),
    Setting(
        "hour_value",
        msg("An hour of a patient's time is worth (€)"),
        msg("The plan spends up to this much to spare a patient an hour. Nobody is paid it."),
        step=0.5,
    ),
    Setting("rules.arrive_early_min", msg("Arrive early by (min)"), most=120, step=5),
    Setting("boarding.seated", msg("Boarding, seated (min)"), most=120, step=1.0),
    Setting("boarding.wheelchair", msg("Boarding, wheelchair (min)"), most=120, step=1.0),
    Setting("boarding.stretcher", msg("Boarding, stretcher (min)"), most=120, step=1.0),
    Setting("long_wait_min", msg("Warn of waits over (min)"), most=1440, step=15),
    Setting("long_day_hours", msg("Warn of vehicles' days over (h)"), most=48, least=1, step=1.0),
    Setting("rules.mix_facilities", msg("One trip may serve several facilities in a concelho")),
)
ASSUMPTIONS = (
    Setting(
        "km_basis",
        msg("Km that are paid"),
        choices={
            "driven": msg("all that the vehicle drives"),
            "farthest": msg("the farthest patient's own"),
        },
    ),
    Setting(
        "paths",
        msg("Roads taken"),
        msg("The law's criterion is the shortest distance."),
        choices={"shortest": msg("the shortest"), "fastest": msg("the fastest")},
    ),
    Setting(
        "co2_g_per_km",
        msg("CO₂ (g per km)"),
        msg("A round figure for a diesel van. Use your fleet's own if you have it."),
        5000,
        step=10.0,
    ),
    Setting(
        "days_a_year",
        msg("Days of transport a year"),
        msg("For the yearly figures of less than a week. Longer periods follow the calendar."),
        366,
        1,
    ),
)
VEHICLE = (
    Setting("seats", msg("Seats"), most=MAX_SEATS),
    Setting(
        "available",
        msg("Vehicles available"),
        msg("When none is free, a patient travels alone in a hired vehicle."),
        10_000,
        optional=True,
    ),
    Setting("base", msg("Base of its own"), unset=msg("none")),
    Setting("clinical", msg("Takes oxygen, ventilated and isolated patients")),
    Setting("wheelchairs", msg("Wheelchair places"), most=MAX_SEATS),
    Setting(
        "wheelchair_seats",
        msg("Seats lost to each wheelchair"),
        msg("The seats that fold away while a wheelchair is on board. Give 0 if none do."),
        MAX_SEATS,
    ),
    Setting("stretchers", msg("Stretcher places"), most=MAX_SEATS),
    Setting(
        "stretcher_seats",
        msg("Seats lost to each stretcher"),
        msg("The seats that fold away while a stretcher is on board. Give 0 if none do."),
        MAX_SEATS,
    ),
)
TARIFF = (
    Setting("tariff.per_km", msg("Price per km (€)"), most=100, step=0.01),
    Setting(
        "tariff.km_from",
        msg("Km are paid from"),
        choices={"base": msg("the vehicle's base"), "first_home": msg("the first home")},
    ),
    Setting(
        "tariff.short_km",
        msg("Short trip, up to (km)"),
        msg("A short trip pays the call-out instead of its km and its waiting."),
        10_000,
        step=1.0,
    ),
    Setting("tariff.call_out", msg("Call-out (€)"), most=10_000, step=0.1),
    Setting(
        "tariff.call_out_per",
        msg("The call-out is paid"),
        choices={"patient": msg("per patient and companion"), "vehicle": msg("per vehicle")},
    ),
    Setting(
        "tariff.further_share",
        msg("Each further patient adds (%)"),
        most=100,
        step=1.0,
        is_share=True,
    ),
    Setting("tariff.long_km", msg("Long trip, over (km)"), most=10_000, step=5.0),
    Setting(
        "tariff.long_per_km",
        msg("Each km past the long-trip limit (€)"),
        msg("The km up to the limit keep the price per km. Leave this empty if all km cost that."),
        100,
        step=0.01,
        optional=True,
        unset=msg("same as the other km"),
    ),
    Setting(
        "tariff.long_further_share",
        msg("Further patient on a long trip (%)"),
        most=100,
        step=1.0,
        is_share=True,
    ),
    Setting(
        "tariff.companion_share",
        msg("Each companion adds (%)"),
        msg("Of the price of their own patient's direct km."),
        most=100,
        step=1.0,
        is_share=True,
    ),
    Setting("tariff.free_wait_min", msg("Free waiting (min)"), most=1440, step=15.0),
    Setting("tariff.wait_per_hour", msg("Waiting (€ per hour)"), most=10_000, step=0.5),
    Setting("tariff.full_wait_hours", msg("Full waiting price up to hour"), most=24, step=1.0),
    Setting(
        "tariff.later_wait_share",
        msg("Waiting price after that (%)"),
        most=100,
        step=5.0,
        is_share=True,
    ),
    Setting("tariff.oxygen", msg("Oxygen (€)"), most=10_000, step=1.0),
    Setting("tariff.ventilator", msg("Ventilator (€)"), most=10_000, step=1.0),
    Setting("tariff.per_hour", msg("Crew (€ per hour)"), most=10_000, step=0.5),
    Setting("tariff.per_vehicle", msg("Each vehicle sent out (€)"), most=10_000, step=1.0),
)
BY_PATH = {each.path: each for each in (*MAIN, *RULES, *ASSUMPTIONS, *VEHICLE, *TARIFF)}
PRESETS = {
    "sns-2025": msg("SNS maximum prices, 2025"),
    "sns-2023": msg("SNS maximum prices, 2023"),
    "sns-2012": msg("SNS maximum prices, 2012"),
    "paper": msg("Prices of the 2014 study"),
    "own-fleet": msg("The unit's own fleet"),
}
