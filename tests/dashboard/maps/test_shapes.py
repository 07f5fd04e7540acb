import base64
import json

import numpy as np

from dashboard.maps.base import steps
from dashboard.maps.routes import draw
from dashboard.outputs.summary import geojson
from dashboard.text.language import Language
from tests.support.studies import planned
from tests.support.town import PATIENTS


def test_each_line_steps_from_its_own_start():
    lines = [np.array([[38, -7], [38.00002, -7.00001]]), np.array([[1, 2], [1, 3], [0, 3]])]
    assert steps(lines) == [[3800000, -700000, 2, -1], [100000, 200000, 0, 100000, -100000, 0]]
    assert steps([]) == []


def test_trips_with_one_tour_share_a_shape_and_each_is_drawn_along_its_own(district):
    header, first, second, _ = PATIENTS
    dates = "04/01/2027", "08/01/2027"
    rows = [
        (*header, "Data", "Até", "Dias"),
        (*first, *dates, "seg a sex"),
        (*second, *dates, "seg qua sex"),
    ]
    result = planned(district, rows).scenario.result
    own = [result.shape_of([trip.tour]) for trip in result.plan.trips]
    data = json.loads(base64.b64decode(draw(result, range(1, 5), Language()).packed))
    assert len(data["shapes"]) == 2
    assert {each["number"]: data["shapes"][each["shape"]] for each in data["trips"]} == {
        at + 1: steps(own[at]) for at in range(1, 5)
    }
    features = json.loads(geojson(result, Language()))["features"]
    assert [
        e["geometry"]["coordinates"] for e in features if e["properties"]["role"] == "trip"
    ] == [[line[:, ::-1].round(6).tolist() for line in shape] for shape in own]
