"""What is decided: the model, the law, prices, the search and its certificate.

The names here are the public interface. Everything else may change between releases.
"""

from solver.auditing import Group, audit
from solver.distances import Legs
from solver.errors import InputError
from solver.model import Carrier, Facility, Problem, Request
from solver.plan import Plan, Trip
from solver.planning import solve
from solver.scenario import Boarding, Rules, Scenario, Tariff, VehicleType
from solver.search.settings import Algorithm
from solver.stop import Stop

__all__ = [
    "Algorithm",
    "Boarding",
    "Carrier",
    "Facility",
    "Group",
    "InputError",
    "Legs",
    "Plan",
    "Problem",
    "Request",
    "Rules",
    "Scenario",
    "Stop",
    "Tariff",
    "Trip",
    "VehicleType",
    "audit",
    "solve",
]
