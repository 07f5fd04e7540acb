import gzip

import pytest

from data.rows.matrix import Matrix
from data.rows.top_instances import read_top
from solver import InputError

MATRIX = b"from,to,km,minutes\n01,b,1.5,2\nb,01,3,4\n"


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        gzip.compress(MATRIX),
        "De;Para;Km;Minutos\r\n01;b;1,5;2\r\nb;01;3;4".encode("utf-16"),
    ],
    ids=["plain", "gzip", "Portuguese"],
)
def test_a_matrix_is_directed(content):
    legs = Matrix(content).between(["b", "01"])
    assert (legs.km("01", "b"), legs.minutes("b", "01"), legs.km("b", "b")) == (1.5, 4, 0)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [(b"b,c,-1,2", "Row 4"), (b"b,01,9,4", "repeats a leg"), (b"b,c,1,2", "from “01” to “c”")],
)
def test_a_bad_matrix_says_where(extra, cause):
    with pytest.raises(InputError, match=cause):
        Matrix(MATRIX + extra).between(["01", "b", "c"])


@pytest.mark.parametrize("leg", [b"40000,40", b"40,2400", b"40,0.67", b"40000,2400", b"40000,0"])
def test_a_matrix_in_other_units_is_refused(leg):
    with pytest.raises(InputError, match="speeds are impossible: row"):
        Matrix(b"from,to,km,minutes\na,b,%s\nb,a,%s" % (leg, leg))


def test_one_impossible_leg_is_warned_of():
    (note,) = Matrix(MATRIX + b"b,c,40,4").notes
    assert "row 4 of the matrix is driven at over 200 km/h" in str(note)


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
def test_a_top_file(separator):
    text = "n 3\r\nm 2\r\ntmax 7.5\r\n0 0 0\r\n1.5 2 10\r\n3 0 0\r\n".replace(" ", separator)
    instance = read_top(text.encode())
    assert (instance.points[1], instance.scores, instance.limit) == ((1.5, 2), (0, 10, 0), 7.5)
    with pytest.raises(InputError, match="Line 5"):
        read_top(text.replace("1.5", "x").encode())


def test_a_matrixs_names_are_tidied_like_a_request_files():
    assert "Évora Sul" in Matrix("from,to,km,minutes\nE\u0301vora  Sul,b,1,2".encode())
