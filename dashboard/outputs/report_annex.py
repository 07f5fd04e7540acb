"""The end of the board's report: every rule, price and source behind its figures."""

from reportlab.platypus import Flowable, KeepTogether

from dashboard.outputs.pdf import table, text
from dashboard.outputs.report_layout import opening
from dashboard.study.result import Result
from dashboard.text import result_sentences, setting_labels
from dashboard.text.language import Language
from solver.model.scenario import VehicleType


def annex(result: Result, say: Language) -> list[Flowable]:
    """Return the tables of rules and prices, with assumed values starred, and their sources."""
    scenario = result.scenario

    def value(setting: setting_labels.Setting, vehicle: VehicleType | None = None) -> str:
        key = setting.key(vehicle)
        marks = "\xa0*" * (key in scenario.assumed) + "\xa0†" * (key in scenario.from_ledger)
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
        say("* Assumed, not confirmed by a source. The unit's contracts may differ."),
        say("† From the ledger: fitted to what the unit paid.") * bool(scenario.from_ledger),
        source,
        say("Tolls are left out of every cost."),
        say(
            "Travelling alone is priced in the cheapest vehicle that suits each patient. Travel "
            "times come from road classes, speed limits and surfaces, plus the traffic margin."
        ),
        say(
            "Sharing rules: Portaria 142-B/2012 and Despacho 7702-C/2012, as read in RISTI 13 "
            "(2014), doi:10.4304/risti.13.17-33. By default they are stricter than the law, which "
            "limits the detour for each pick-up and lets a trip serve several facilities."
        ),
        result_sentences.data_credits(result, say),
    )
    names = (say.vehicle(each.name) for each in scenario.vehicles)
    header = [say("Setting"), say("Value")] * 2
    return [
        *opening(say("Annex: rules and assumptions")),
        table([header, *rules], (2.3, 1.2) * 2, size=8, left=range(4)),
        table(
            [[say("Vehicles and prices"), *names], *prices],
            (2, *[1] * len(scenario.vehicles)),
            size=8,
        ),
        KeepTogether([text(" ".join(filter(None, notes)), 8)]),
    ]
