"""The best routes and the curve of a search, while it runs."""

import streamlit as st

from dashboard.views.session.job import Job
from dashboard.views.widgets import charts, kit
from data.case.case import Case
from solver.top.model import TopInstance, TopSolution

MOST_SKETCHED = 300


def show(job: Job) -> None:
    say, (left, right) = kit.session().say, st.columns(2)
    if isinstance(job.sketch, Case):
        demand, title = job.sketch.demand, say("Saving (€)")
        homes = {
            each.id: point[::-1] for each in demand.requests if (point := demand.point(each.home))
        }
        facilities = {
            each.id: point[::-1]
            for each in demand.facilities
            if (point := demand.point(each.place))
        }
        facility_of = {each.id: facilities[each.facility] for each in demand.requests}
        groups = [group.requests for group in job.latest.groups() if len(group.requests) > 1][
            :MOST_SKETCHED
        ]
        routes = [[*(homes[key] for key in group), facility_of[group[0]]] for group in groups]
        chart = charts.sketch(routes, [(*homes[key], 1) for group in groups for key in group])
    elif isinstance(job.sketch, tuple):
        chart, title = top_sketch(*job.sketch), say("Score")
    else:
        return
    left.altair_chart(chart, height=420, alt=say("The best routes so far"))
    right.altair_chart(
        charts.curve([*job.curve, (job.latest.seconds, job.curve[-1][1])], title, say),
        height=420,
        alt=title,
    )


def top_sketch(instance: TopInstance, solution: TopSolution | None) -> charts.AltairChart:
    """Return the chart of a Team Orienteering instance, with a solution's routes if given."""
    routes = [
        [instance.points[each] for each in (0, *route, -1)]
        for route in (solution.routes if solution else ())
    ]
    return charts.sketch(
        routes,
        [(*point, score) for point, score in zip(instance.points, instance.scores, strict=True)],
    )
