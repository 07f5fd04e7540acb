"""The choice of which of a plan's trips step 4 shows."""

from dataclasses import dataclass

from dashboard.study.result import Result
from data.rows.period import Period

MOST_DRAWN = 6000  # journeys: a month's, which the map draws in a few seconds


@dataclass
class TripFilter:
    """The days, the facility's id and the patient's label that trips must have to be shown.

    An empty text lets all through. None means that the manager has yet to choose.
    """

    days: Period | None = None
    facility: str | None = None
    patient: str = ""

    def settled(self, result: Result) -> "TripFilter":
        """Return this filter with a default for each choice that is open, or not of this result.

        A plan opens on its first day. Days with too much to draw open on one facility.
        """
        planned, trips = [each for each in result.days if each], result.plan.trips
        patients = [each for trip in trips for each in result.patients(trip)]
        days, facility = self.days, self.facility
        if not (days and any(each in days for each in planned)):
            days = Period.covering(planned[:1]) if len(planned) > 1 else None
        patient = self.patient if any(each.label == self.patient for each in patients) else ""
        if facility != "" and all(each.facility != facility for each in patients):
            on_view = [e.facility for e in patients if not (days and e.day) or e.day in days]
            is_large = len(on_view) > MOST_DRAWN and len(set(on_view)) > 1 and not patient
            facility = min(on_view) if is_large else ""
        return TripFilter(days, facility, patient)

    def positions(self, result: Result) -> list[int]:
        """Return the positions in the plan of the trips that pass."""
        return [
            at
            for at, trip in enumerate(result.plan.trips)
            if not (self.days and trip.day) or trip.day in self.days
            if any(
                self.facility in ("", None, each.facility) and self.patient in ("", each.label)
                for each in result.patients(trip)
            )
        ]
