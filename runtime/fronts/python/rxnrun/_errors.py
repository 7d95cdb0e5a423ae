"""What goes wrong, as exceptions and warnings."""
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

Message = dict[str, Any]


def text_of(messages: Sequence[Message]) -> str:
    return "".join(message["text"] for message in messages).rstrip("\n")


def without_opening(text: str) -> str:
    """Python names the kind of an exception or warning itself."""
    return re.sub(r"^rxnrun: (error|warning): ", "", text)


class Error(Exception):
    """The base of rxnrun's exceptions. `messages` has each error with its line, column, code and help."""

    def __init__(self, text: str, messages: Sequence[Message] = ()) -> None:
        super().__init__(text)
        self.messages = list(messages)

    def _render_traceback_(self) -> list[str]:
        """In IPython the message stands alone, as the fault is not in the Python that a traceback would show."""
        return f"{type(self).__name__}: {self}".splitlines()


class ModelError(Error, ValueError):
    """The model is wrong, unreadable, unsupported or past a limit. The text is the command line's, with its caret."""


class UsageError(Error, ValueError):
    """An option is wrong, or does not fit the model."""


class ModelWarning(UserWarning):
    """The model runs, but is likely not the one that was meant."""


class RunWarning(UserWarning):
    """A run could not be finished, or not to its tolerance. What was computed is still given."""


for _kind in (Error, ModelError, UsageError, ModelWarning, RunWarning):
    _kind.__module__ = "rxnrun"


def warn(text: str, category: type[Warning]) -> None:
    """Blames the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(without_opening(text), category, stacklevel=level)
