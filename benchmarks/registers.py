"""An address register made out of date on purpose."""

from collections.abc import Sequence

from scipy.spatial import KDTree

from data.addresses.spots import Spots
from solver.model.places import Point

SAME_SPOT_DEGREES = 1.5e-5
STATES = ("whole", "no doors", "no streets", "none")


def outdated(register: Spots, homes: Sequence[Point], state: str) -> Spots | None:
    """Without these homes' doors, or without their whole streets."""
    if state in ("whole", "none"):
        return register if state == "whole" else None
    at_a_home = KDTree(homes).query(register[["lat", "lon"]])[0] < SAME_SPOT_DEGREES
    key = register["locality"] + "|" + register["street"]
    if state == "no doors":
        key += "|" + register["number"]
    return register[~key.isin(key[at_a_home])]
