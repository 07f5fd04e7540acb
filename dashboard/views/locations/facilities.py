"""The facilities, and the choice of which one each text in the file's destination column means."""

import numpy as np
import streamlit as st

from dashboard.views.widgets import kit, maps
from data.case.demand import Demand
from data.case.facilities import facility_ids, region_facilities
from data.case.facility_names import Known, likeliest
from data.geometry import km_from, middle
from data.rows.facilities import FacilityEntry, read_facilities
from data.text import tidy
from solver.model.messages import msg

MOST_ASKED, MOST_SUGGESTED = 12, 3


def ask() -> bool:
    """Ask which facility each unknown text in the destination column means.

    Return False if there are such texts and no facility to offer, so that one must be added.
    """
    session = kit.session()
    study = session.study
    kit.banner(st.warning, study.facility_warnings, "warning")
    if unknown := [text for text, key in _resolved().items() if key is None]:
        st.warning(
            session.say("Some patients' facility is not known yet. Choose it, or add it below."),
            icon=":material/warning:",
        )
        facilities = _choices()
        for text in unknown[:MOST_ASKED] if facilities else ():
            _ask(text, None, facilities)
        return bool(facilities)
    return True


def show() -> None:
    """Show the facilities in use, with the means to change a choice, upload a list or add one."""
    session = kit.session()
    say, study, resolved = session.say, session.study, _resolved()
    placed = study.case.demand.facilities if study.case else ()
    guessed = study.case.demand.guessed if study.case else {}
    unknown = [text for text, key in resolved.items() if key is None]
    title = say("Facilities and bases: {count}", count=len(placed))
    with st.expander(title, expanded=bool(unknown)):
        st.text(
            "\n".join(
                f"{each.name} ({each.municipality})" if each.municipality else each.name
                for each in placed
            )
        )
        changeable = {"", *study.chosen, *guessed}
        answered = [text for text, key in resolved.items() if key and text in changeable]
        facilities = _choices() if answered else {}
        for text in answered[:MOST_ASKED]:
            _ask(text, resolved[text], facilities)
        kit.upload(
            say("A file of them: name, and address or coordinates"),
            "facilities",
            kit.SPREADSHEETS,
            50,
            _use_file,
        )
        _add_one(next(iter(unknown), ""))


def _resolved() -> dict[str, str | None]:
    """Map each text in the file's destination column to its facility's id, or None if unknown."""
    study = kit.session().study
    if study.reading is None:
        return {}
    demand = study.case.demand if study.case else Demand((), ())
    return facility_ids(study.reading, demand.facilities, study.chosen, demand.guessed)


def _choices() -> dict[Known, str]:
    """Return the facilities to choose from, each with its id.

    The unit's own come first, then the region's, from the nearest to the homes.
    """
    session = kit.session()
    study, mapped = session.study, region_facilities(session.locator())
    placed = study.case.demand.facilities if study.case else ()
    if study.region and mapped and (homes := [e.point for e in study.located.values() if e.point]):
        km = km_from(middle(np.array(homes)), [e.point for e in study.region.about.facilities])
        mapped = [mapped[at] for at in km.argsort(kind="stable")]
    names = {each.name for each in mapped}
    own = {Known(e.name, town=e.municipality): e.id for e in placed if e.id not in names}
    return own | {each: each.name for each in mapped}


def _ask(text: str, current: str | None, facilities: dict[Known, str]) -> None:
    """Show the choice of facility for one text, with the likeliest as buttons until it is made."""
    session, widget = kit.session(), kit.key("facility", text)
    study = session.study
    names = {
        facilities[each]: f"{each.name} ({each.town})" if each.town else each.name
        for each in likeliest(text, list(facilities))
    }

    def answer(key: str | None) -> None:
        study.set_facilities(study.facilities, {**study.chosen, text: key or text})
        session.refresh()

    question = (
        msg("Where is “{text}”?", text=text) if text else msg("Where are these patients going?")
    )
    with st.container(gap="xsmall"):
        st.selectbox(
            kit.md(question),
            list(names),
            list(names).index(current) if current in names else None,
            format_func=names.__getitem__,
            key=widget,
            placeholder=session.say("Choose a hospital or a clinic"),
            on_change=kit.guarded(lambda: answer(st.session_state[widget])),
        )
        for key in () if current else list(names)[:MOST_SUGGESTED]:
            st.button(
                kit.literal(names[key]),
                key=kit.key("suggested", text, key),
                width="stretch",
                on_click=kit.guarded(answer),
                args=(key,),
            )


def _use_file(content: bytes) -> None:
    session = kit.session()
    session.study.set_facilities(read_facilities(content), session.study.chosen)
    session.refresh()


def _add_one(suggested: str) -> None:
    """Show the fields that add a facility, with a suggested name filled in."""
    session = kit.session()
    say, study = session.say, session.study
    name = tidy(
        st.text_input(
            say("Or add one. Its name:"), suggested, key=kit.key("facility-name", suggested)
        )
    )
    where = tidy(
        st.text_input(
            say("Its address or coordinates; or click it on the map"), key=kit.key("facility-where")
        )
    )
    point, address = maps.typed_or_clicked(where, maps.clicked(kit.key("review")))
    if st.button(say("Add"), disabled=not name or not (point or address)):
        others = (each for each in study.facilities if each.name != name)
        study.set_facilities((*others, FacilityEntry(name, name, point, address)), study.chosen)
        session.refresh()
        st.rerun()
