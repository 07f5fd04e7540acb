"""The solver: the model, the law, prices, the search and its certificate.

The names here are the public interface. Everything else may change between releases.
"""

from solver.algorithm import Algorithm
from solver.model.errors import InputError
from solver.model.places import Carrier, Facility, Legs
from solver.model.plan import Plan, Trip
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import Boarding, Rules, Scenario, Tariff, VehicleType
from solver.planning import solve
from solver.rules.audit import Group, audit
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
