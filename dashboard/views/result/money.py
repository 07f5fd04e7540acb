"""The section of a result that shows where its money goes, as charts and on a map."""

import streamlit as st

from dashboard.maps import money, palette
from dashboard.study.result import Result
from dashboard.study.spending import Spending, Split, spending
from dashboard.text import charts as chart_contents
from dashboard.text import result_sentences, tables
from dashboard.views.widgets import charts, kit, maps

MOST_PARTS: dict[Split, int] = {
    "service": len(palette.TRIPS),
    "facility": len(palette.TRIPS),
    "concelho": 12,
}


def splits(result: Result) -> dict[Split, Spending]:
    """Return the ways to split a result's cost that give more than one part."""
    found = kit.once(
        result,
        "spending",
        lambda: {by: spending(result, by, most) for by, most in MOST_PARTS.items()},
    )
    return {by: each for by, each in found.items() if len(each.cents) > 1}


def show(result: Result, _: list[int]) -> None:
    """Show a chart of each split of the whole plan's cost, and one of them on the map."""
    session, found = kit.session(), splits(result)
    say = session.say
    titles = {by: say.show(chart_contents.SPLITS[by]) for by in found}
    left, right = st.columns(2)
    with left:
        mapped = kit.tabs(say("Split on the map"), dict(titles.items()), next(iter(titles)))
        split = next(by for by in found if by == mapped)
        if drawn := money.draw(result, split, found[split], say, tiles=session.view.tiles):
            maps.show(drawn, None, "money", 520)
        else:
            st.caption(say("There is no map: no home has both a concelho and a known place."))
    with right:
        for by, each in found.items():
            colours = money.colours(by, each) if by == split else {}
            chart = chart_contents.of_spending(by, each, colours, say)
            st.altair_chart(charts.draw(chart, say), alt=titles[by])
    about = kit.literal(result_sentences.period(result, say))
    st.caption(f"{about}\\. {kit.md(tables.HOW_A_PRICE_IS_SPLIT)}")
