"""The fields for the search's algorithm and its parameters."""

from dataclasses import replace

import streamlit as st

from dashboard.views.widgets import kit
from solver.algorithm import AlgorithmName
from solver.model.messages import Message, msg

ALGORITHMS: dict[AlgorithmName, Message] = {
    "memetic": msg("Memetic, with a proof (recommended)"),
    "gatop1": msg("GATOP-1: one route at a time"),
    "gatop2": msg("GATOP-2: routes grow together"),
    "constructive": msg("Constructive: farthest first"),
}
MOST_SECONDS = 1800
WIDTHS = 3, 2, 2, 2


def show() -> None:
    session = kit.session()
    say, search, automatic = session.say, session.search, session.say("automatic")
    algorithm, (first, second, third, fourth) = search.algorithm, st.columns(WIDTHS)
    for name, value in (
        ("seconds", search.seconds),
        ("generations", search.generations),
        ("population", algorithm.population),
    ):
        st.session_state.setdefault(kit.key(name), value)
    names = list(ALGORITHMS)
    chosen = first.selectbox(
        say("Algorithm"),
        names,
        names.index(algorithm.name),
        format_func=lambda name: say.show(ALGORITHMS[name]),
        key=kit.key("algorithm"),
    )
    search.seconds = second.number_input(
        say("Seconds"), 1, MOST_SECONDS, None, key=kit.key("seconds"), placeholder=automatic
    )
    search.generations = third.number_input(
        say("Generations"),
        1,
        100_000,
        None,
        key=kit.key("generations"),
        placeholder=say("no limit"),
        help=say("With generations and no seconds, the same seed repeats a plan exactly."),
    )
    search.seed = fourth.number_input(say("Seed"), 0, 2**31, search.seed, key=kit.key("seed"))
    first, second, third, _ = st.columns(WIDTHS)
    algorithm = replace(algorithm, name=chosen)
    if chosen != "constructive":
        population = first.number_input(
            say("Population"), 2, 2000, None, key=kit.key("population"), placeholder=automatic
        )
        algorithm = replace(algorithm, population=population)
    if chosen == "memetic":
        algorithm = replace(
            algorithm,
            effort=second.number_input(
                say("Improvement steps per patient"),
                1,
                2000,
                algorithm.effort,
                key=kit.key("effort"),
            ),
        )
    elif chosen != "constructive":
        elite = second.slider(
            say("Share kept as elite"), 0.0, 0.9, algorithm.elite_share, 0.05, key=kit.key("elite")
        )
        mutation = third.slider(
            say("Mutation rate"), 0.0, 0.5, algorithm.mutation_rate, 0.01, key=kit.key("mutation")
        )
        algorithm = replace(algorithm, elite_share=elite, mutation_rate=mutation)
    search.algorithm = algorithm
