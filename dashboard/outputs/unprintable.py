"""Warnings of the names and other texts that the drivers' sheets cannot print whole."""

from collections.abc import Iterable, Sequence

from dashboard.outputs import pdf
from dashboard.study.result import Result
from data.tables.table import some_of
from solver.model.messages import Message, plural
from solver.model.plan import Trip


def unprintable(result: Result, trips: Sequence[Trip] | None = None) -> list[Message]:
    """Return warnings that say whose texts the font lacks letters for, in some trips or in all."""
    trips = result.plan.trips if trips is None else trips
    patients = [each for trip in trips for each in result.patients(trip)]
    named = _lacking((e.label, f"{e.label} {e.name}") for e in patients)
    told = _lacking((e.label, f"{e.address} {e.floor} {e.telephone} {e.remarks}") for e in patients)
    others = _lacking(
        (name, name)
        for name in (
            *(result.problem.facility[each.facility].name for each in patients),
            *(name for trip in trips for name in (result.base(trip).name, trip.vehicle)),
        )
    )
    warnings = (
        plural(
            "The name of {count:0} patient has letters that the drivers' sheets can only print "
            "as “[?]” ({names}). Write it in Latin letters.",
            "The names of {count:0} patients have letters that the drivers' sheets can only print "
            "as “[?]” ({names}). Write them in Latin letters.",
            count=len(named),
            names=", ".join(named),
        ),
        plural(
            "The address, telephone or remarks of {count:0} patient have characters that the "
            "drivers' sheets can only print as “[?]” ({names}). Write them in Latin letters.",
            "The addresses, telephones or remarks of {count:0} patients have characters that the "
            "drivers' sheets can only print as “[?]” ({names}). Write them in Latin letters.",
            count=len(told),
            names=", ".join(told),
        ),
        plural(
            "The name of {count:0} facility, carrier or vehicle has characters that a PDF can "
            "only print as “[?]” ({names}).",
            "The names of {count:0} facilities, carriers or vehicles have characters that a PDF "
            "can only print as “[?]” ({names}).",
            count=len(others),
            names=some_of(others),
        ),
    )
    return [each for each in warnings if each.values["count"]]


def _lacking(texts: Iterable[tuple[str, str]]) -> list[str]:
    """Return, once each, the owners of the texts that cannot be printed whole."""
    found = (owner for owner, text in dict.fromkeys(texts) if pdf.lacks_letters(text))
    return list(dict.fromkeys(found))
