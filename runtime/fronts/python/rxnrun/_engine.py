"""The engine's C interface, through ctypes, which releases the interpreter's lock for each call."""
import ctypes
import json
import os
import sys
from collections.abc import Generator, Mapping
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import Error, Message, ModelError, UsageError, text_of, without_opening

if TYPE_CHECKING:
    from numpy.typing import NDArray
    Array = NDArray[np.float64]
else:
    Array = np.ndarray

DONE, BAD_INPUT, BAD_REQUEST, UNFINISHED = range(4)

_library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "lib", "librxnrun.so"))


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)((name, _library))


_open = _declare("rxn_open", c_void_p)
_ask = _declare("rxn_ask", c_void_p, c_void_p, c_char_p, c_void_p, c_void_p)
_summary = _declare("rxn_reply_summary", c_char_p, c_void_p)
_bytes = _declare("rxn_reply_bytes", c_void_p, c_void_p, POINTER(c_size_t))
_column = _declare("rxn_reply_column", c_void_p, c_void_p, c_size_t, POINTER(c_size_t))
_rates = _declare("rxn_reply_rates", c_int, c_void_p, c_double, c_void_p, c_size_t, c_void_p)
_jacobian = _declare("rxn_reply_jacobian", c_int, c_void_p, c_double, c_void_p, c_size_t, c_void_p)
_release = _declare("rxn_release", None, c_void_p)
_close = _declare("rxn_close", None, c_void_p)
# It has no use for the two arguments that it is passed.
_Progress = ctypes.CFUNCTYPE(c_int)

VERSION: str = _declare("rxn_version", c_char_p)().decode()


def _runs_signal_handlers() -> bool:
    """Only the main thread does."""
    threading = sys.modules.get("threading")
    return threading is None or threading.current_thread() is threading.main_thread()


def _watch_signals(raised: list[BaseException]) -> Generator[int, None, None]:
    """Tells the engine to go on until a signal's handler raises, as that of Ctrl-C does.

    Python runs its handlers as soon as it is called back, and ctypes would drop what they raise. A function would get
    the exception before its first line, but a generator resumes inside its `try`.
    """
    try:
        while True:
            yield 0
    except GeneratorExit:
        return
    except BaseException as error:
        raised.append(error)
    while True:
        yield 1


class Reply:
    """One answer of the engine, which it frees in the end."""

    _handle = None

    def __init__(self, handle: int) -> None:
        self._handle = handle
        summary = json.loads(_summary(handle).decode())
        self.status: int = summary["status"]
        self.has_result = summary["format"] is not None
        self.messages: list[Message] = summary["messages"]
        self.names: list[str] = summary["columns"]

    def __del__(self, release: Any = _release) -> None:
        release(self._handle)

    def with_severity(self, severity: str) -> list[Message]:
        return [message for message in self.messages if message["severity"] == severity]

    def failure(self) -> Exception:
        errors = self.with_severity("error")
        if any(error["code"] == "out_of_memory" for error in errors):
            return MemoryError("rxnrun ran out of memory")
        if self.status == BAD_INPUT:
            return ModelError(text_of(errors), errors)
        return (UsageError if self.status == BAD_REQUEST else Error)(without_opening(text_of(errors)), errors)

    def data(self) -> bytes:
        size = c_size_t()
        return ctypes.string_at(_bytes(self._handle, size), size.value)

    def column(self, index: int) -> Array:
        rows = c_size_t()
        start = _column(self._handle, index, rows)
        return np.frombuffer(ctypes.string_at(start, 8 * rows.value)).copy() if start else np.empty(0)

    def rates(self, time: float, state: Array) -> Array:
        return self._evaluate(_rates, time, state, np.empty(len(state)))

    def jacobian(self, time: float, state: Array) -> Array:
        return self._evaluate(_jacobian, time, state, np.empty((len(state), len(state))))

    def _evaluate(self, function: Any, time: float, state: Array, result: Array) -> Array:
        if function(self._handle, time, state.tobytes(), len(state), result.ctypes.data) != DONE:
            raise Error("the rates could not be worked out from the state alone\n"
                        "  help: a model with a delay, a fast reaction or an algebraic rule needs simulate()")
        return result


class Session:
    """Keeps the last model that it was given prepared. Threads can share it."""

    _handle = None

    def __init__(self) -> None:
        self._handle = _open()
        if self._handle is None:
            raise MemoryError("rxnrun ran out of memory")

    def __del__(self, close: Any = _close) -> None:
        close(self._handle)

    def ask(self, request: Mapping[str, Any]) -> Reply:
        """Raises if there is no result."""
        raised: list[BaseException] = []
        progress = None
        if _runs_signal_handlers():
            watcher = _watch_signals(raised)
            next(watcher)
            progress = _Progress(watcher.__next__)
        handle = _ask(self._handle, json.dumps({**request, "wording": "keywords"}).encode(), progress, None)
        if raised:
            _release(handle)
            raise raised.pop().with_traceback(None)
        if handle is None:
            raise MemoryError("rxnrun ran out of memory")
        reply = Reply(handle)
        if not reply.has_result:
            raise reply.failure()
        return reply
