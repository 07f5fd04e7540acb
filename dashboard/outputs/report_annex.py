"""The end of the board's report: every rule, price and source behind its figures."""

from reportlab.platypus import Flowable

from dashboard.outputs.pdf import heading, table, text
from dashboard.study.result import Result
from dashboard.text import result_sentences, setting_labels
from dashboard.text.language import Language
from solver.model.scenario import VehicleType


def annex(result: Result, say: Language) -> list[Flowable]:
    """Return the tables of rules and prices, with assumed values starred, and their sources."""
    scenario = result.scenario

    def value(setting: setting_labels.Setting, vehicle: VehicleType | None = None) -> str:
        key = setting.key(vehicle)
        marks = " *" * (key in scenario.assumed) + " †" * (key in scenario.from_ledger)
        return setting.shown(vehicle or scenario, say) + marks

    general = [
        [say.show(each.label), value(each)]
        for each in (*setting_labels.MAIN, *setting_labels.RULES, *setting_labels.ASSUMPTIONS)
    ]
    half = (len(general) + 1) // 2
    rules = [
        left + right
        for left, right in zip(general[:half], [*general[half:], ["", ""]], strict=False)
    ]
    prices = [
        [say.show(each.label), *(value(each, vehicle) for vehicle in scenario.vehicles)]
        for each in (*setting_labels.VEHICLE, *setting_labels.TARIFF)
    ]
    source = (
        say("Prices start from: {source}. The tables show the values used.", source=scenario.source)
        if scenario.source
        else ""
    )
    notes = (
        say("* Assumed, not confirmed by a source. Check these against the unit's contracts."),
        say("† From the ledger: fitted to what the unit paid.") * bool(scenario.from_ledger),
        source,
        say("Tolls are left out of every cost."),
        say(
            "Travelling alone is priced in the cheapest vehicle that suits each patient. Travel "
            "times come from road classes, speed limits and surfaces, plus the traffic margin."
        ),
        say(
            "Places in this plan that are still unconfirmed: {count}.",
            count=result.unconfirmed_places,
        ),
        say(
            "Sharing rules: Portaria 142-B/2012 and Despacho 7702-C/2012, as read in RISTI 13 "
            "(2014), doi:10.4304/risti.13.17-33. By default they are stricter than the law, which "
            "limits the detour for each pick-up and lets a trip serve several facilities."
        ),
        result_sentences.data_credits(result, say),
    )
    return [
        heading(say("Rules and assumptions")),
        table(
            [[say("Setting"), say("Value")] * 2, *rules],
            (2.3, 1.2, 2.3, 1.2),
            size=7.5,
            left=(0, 1, 2, 3),
        ),
        heading(say("Vehicles and prices")),
        table(
            [["", *(say.vehicle(each.name) for each in scenario.vehicles)], *prices],
            (2, *[1] * len(scenario.vehicles)),
            size=7.5,
        ),
        *(text(note, 7.5, after=2) for note in notes if note),
    ]
