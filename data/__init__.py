"""What comes in: request files, addresses, regions and roads, distances, presets, the demo.

The names here are the public interface. Everything else may change between releases.
"""

from data.case.case import Case
from data.case.files import read_case
from data.scenarios.files import preset, read_scenario, write_scenario

__all__ = ["Case", "preset", "read_case", "read_scenario", "write_scenario"]
