"""The errors and notices that wait to be shown at the top of the page."""

import logging
import traceback
from dataclasses import dataclass, field

from dashboard.text import result_sentences
from solver.model.errors import InputError
from solver.model.messages import Message, msg

_log = logging.getLogger(__name__)


@dataclass
class Alerts:
    """The errors and notices that the next page view shows once, and then clears.

    `notices` tell of what has just happened, and `cautions` of what holds for the page on view.
    """

    errors: list[Message] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    cautions: list[Message] = field(default_factory=list)

    def report(self, error: Exception) -> None:
        """Show an error at the top of the page."""
        if isinstance(error, InputError):
            self.errors += [error.message, *error.details]
        elif isinstance(error, MemoryError):
            self.errors.append(result_sentences.NO_MEMORY)
        else:
            log_fault(error)
            apology = msg(
                "Something went wrong in Boleia. Your work is intact: save the study, and report "
                "what you were doing."
            )
            self.errors.append(apology)


def log_fault(error: Exception) -> None:
    """Log only where an error happened, as its text could quote a patient's row."""
    where = "".join(traceback.format_tb(error.__traceback__))
    _log.error("%s\n%s", type(error).__name__, where)
