"""Step 6: files to take away."""

import streamlit as st

from dashboard.outputs.bundle import makers
from dashboard.outputs.manifests import manifests
from dashboard.study.result import Result
from dashboard.study.stored_form import write_study
from dashboard.views import headline, kit, scenario_bar
from data.scenarios import write_scenario
from data.text import words
from solver.model.messages import msg

FILES = {
    "report.pdf": (
        msg("Report for the board (PDF)"),
        msg("Three pages, with no names, addresses or homes."),
    ),
    "plan.xlsx": (msg("Workbook (Excel)"), msg("Summary, trips, patients and every price line.")),
    "manifests.pdf": (msg("Drivers' sheets (PDF)"), msg("Each vehicle's day, carrier by carrier.")),
    "map.html": (msg("Map (HTML)"), msg("Opens in any browser, with no internet.")),
    "plan.geojson": (msg("Routes (GeoJSON)"), msg("For mapping software.")),
}


def show() -> None:
    session, result = kit.session(), headline.current_result()
    say, study = session.say, session.study
    if result:
        headline.figures(result)
        fresh = [
            (scenario_bar.name_of(at), each.result)
            for at, each in enumerate(study.variants)
            if each.result and not study.is_out_of_date(each)
        ]
        name = (
            scenario_bar.name_of(study.current) if len(fresh) > 1 else study.variant.scenario.name
        )
        stale = study.is_out_of_date(study.variant)
        for column, (file, make) in zip(
            st.columns(len(FILES), border=True),
            makers(result, name, fresh, say).items(),
            strict=True,
        ):
            with column:
                kind = "primary" if file == "report.pdf" else "secondary"
                kit.download(
                    say.show(FILES[file][0]),
                    file,
                    make,
                    type=kind,
                    width="stretch",
                    wrap=True,
                    disabled=stale,
                )
                st.caption(say.show(FILES[file][1]))
        _one_carriers_sheets(result, disabled=stale)
    left, right = st.columns(2, border=True)
    with left:
        kit.download(
            say("Save the study"),
            "study.boleia",
            lambda: write_study(study),
            disabled=study.table is None,
        )
        st.caption(
            say(
                "Patients, roads, scenarios and results in one file, to open here or on another "
                "computer. Nothing is kept once you close this page."
            )
        )
    with right:
        kit.download(
            say("Save this scenario"),
            "scenario.toml",
            lambda: write_scenario(study.variant.scenario),
        )
        st.caption(say("Only its rules and prices. The command line reads it too."))
    st.info(
        say(
            "Every file but the report and the scenario holds patients' data. Keep them as you "
            "keep health records."
        ),
        icon=":material/lock:",
    )


def _one_carriers_sheets(result: Result, *, disabled: bool) -> None:
    say = kit.session().say
    bases = sorted(set(map(result.base, result.plan.trips)), key=lambda each: (each.name, each.id))
    if len(bases) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        at = st.selectbox(
            say("To send a carrier only its own patients"),
            range(len(bases)),
            format_func=lambda each: bases[each].name,
            key=kit.key("sheets-for"),
            width=420,
        )
        kit.download(
            say("This carrier's sheets (PDF)"),
            f"manifests-{'-'.join(words(bases[at].name).split())[:60]}.pdf",
            lambda: manifests(result, say, bases[at]),
            disabled=disabled,
        )
