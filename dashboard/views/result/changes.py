"""Changes by hand: move a patient, lock a trip, cancel a request, and take any of it back."""

import streamlit as st

from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.views.widgets import kit, planning
from solver.model.messages import msg, plural
from solver.model.plan import Plan
from solver.rules.audit import Group
from solver.what_if.edits import move

ALONE = -1


def show(result: Result, position: int) -> None:
    """Show the means to lock one trip, and to move or cancel one of its patients."""
    session, trip = kit.session(), result.plan.trips[position]
    say, scenario = session.say, session.study.scenario
    others = tuple(
        group for group in scenario.locked if not set(group.requests) & set(trip.requests)
    )
    was_locked = others != scenario.locked

    def toggle_lock() -> None:
        scenario.locked = others if was_locked else (*others, Group.of(trip))

    st.toggle(
        say("Lock this trip when planning again"),
        was_locked,
        key=kit.key("lock", position),
        disabled=bool(trip.breaches),
        on_change=kit.guarded(toggle_lock),
    )
    patients = {each.id: trip_sentences.who(each) for each in result.patients(trip)}
    targets = {ALONE: say("A trip of their own")} | {
        at: trip_sentences.trip_label(result, at, say)
        for at, each in enumerate(result.plan.trips)
        if at != position and each.day == trip.day
    }
    left, right = st.columns(2)
    request = left.selectbox(
        say("Patient"),
        list(patients),
        format_func=patients.__getitem__,
        key=kit.key("moved", position),
    )
    target = right.selectbox(
        say("Move to"),
        list(targets),
        None,
        format_func=targets.__getitem__,
        key=kit.key("target", position),
        placeholder=say("Choose a trip"),
    )
    moved = None
    if target is not None:
        with kit.errors_shown():
            moved = move(result.problem, result.plan, request, None if target == ALONE else target)
            _verdict(result.plan, moved)

    def cancel() -> None:
        session.study.cancel(result.problem.request[request])
        planning.start()

    with st.container(horizontal=True):
        st.button(
            say("Make this move"),
            disabled=moved is None,
            on_click=kit.guarded(_apply),
            args=(result, moved, request),
        )
        st.button(say("Cancel this request and plan again"), on_click=kit.guarded(cancel))


def _verdict(before: Plan, after: Plan) -> None:
    """Show whether a move by hand would be lawful, and what it would cost or save."""
    change = (after.cents - before.cents) / 100
    cost = (
        msg("The plan would cost {change:euro} more.", change=change)
        if change >= 0
        else msg("The plan would cost {change:euro} less.", change=-change)
    )
    if breaches := after.all_breaches:
        st.error(kit.list_of([msg("Not lawful:"), *breaches, cost]), icon=":material/gavel:")
    else:
        st.success(kit.list_of([msg("Lawful."), cost]), icon=":material/check:")


def _apply(result: Result, moved: Plan, request: str) -> None:
    """Make the edited plan the scenario's result, and remember the earlier one for undoing."""
    session = kit.session()
    scenario, edited = session.study.scenario, result.with_plan(moved)
    scenario.result, scenario.locked = edited, scenario.locks_kept_by(moved)
    session.view.before_edit = edited, result
    session.view.trip = next(at for at, trip in enumerate(moved.trips) if request in trip.requests)
    session.refresh()


def edit_state(result: Result) -> None:
    """Show the buttons that undo a move, unlock or plan around locks, and restore cancellations."""
    session = kit.session()
    say, study = session.say, session.study
    scenario = study.scenario

    def undo(earlier: Result) -> None:
        scenario.result, session.view.trip = earlier, None
        session.refresh()

    def unlock() -> None:
        scenario.locked = ()
        session.refresh()

    with st.container(horizontal=True):
        if session.view.before_edit and session.view.before_edit[0] is result:
            st.button(
                say("Undo the move"),
                icon=":material/undo:",
                on_click=kit.guarded(undo),
                args=(session.view.before_edit[1],),
            )
        if scenario.locked:
            st.button(say("Plan the unlocked trips again"), on_click=kit.guarded(planning.start))
            st.button(
                say.show(
                    plural(
                        "Unlock {count:0} trip",
                        "Unlock {count:0} trips",
                        count=len(scenario.locked),
                    )
                ),
                icon=":material/lock_open:",
                on_click=kit.guarded(unlock),
            )
        if study.cancelled:
            st.button(
                say.show(
                    plural(
                        "Restore {count:0} cancelled request",
                        "Restore {count:0} cancelled requests",
                        count=len(study.cancelled),
                    )
                ),
                on_click=kit.guarded(study.restore_cancelled),
            )
