"""One command about one model, whose answer can be had in any of its formats."""
import os
from typing import TYPE_CHECKING, Any

from ._engine import UNFINISHED, Reply
from ._errors import ModelWarning, RunWarning, UsageError, warn
from ._options import FilePath, as_settings, plain

if TYPE_CHECKING:
    from ._model import Model


def ending_of(path: FilePath) -> str:
    """The engine takes a file's ending for a format."""
    ending = os.path.splitext(path)[1].lower()
    if not ending:
        raise UsageError(f"the name '{os.fspath(path)}' needs an ending, which tells the format")
    return ending


def write_whole(path: FilePath, data: bytes, model: "Model | None") -> None:
    """Replaces the file whole or not at all. A link stays a link."""
    target = os.path.realpath(path)
    if model is not None and model._is_read_from(target):
        raise UsageError(f"that would overwrite '{os.fspath(path)}', which the model is read from\n"
                         "  help: choose another name for the output")
    draft = os.path.join(os.path.dirname(target), f".rxnrun-{os.urandom(6).hex()}")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            open(target, "ab").close()  # A file that may not be written may not be replaced.
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if os.path.exists(draft):
            os.unlink(draft)


class Question:
    def __init__(self, model: "Model", command: str, options: dict[str, Any]) -> None:
        if "format" in options:
            raise UsageError(f"'{command}' has no option 'format'\n"
                             "  help: call render(format) or save(path) on its result")
        self.model = model
        settings = model._settings + as_settings(options.pop("set", None))
        self.request: dict[str, Any] = {name.removesuffix("_"): plain(value) for name, value in options.items()}
        self.request.update(command=command, set=settings)
        if isinstance(self.request.get("to"), list):
            raise UsageError("'to' needs only the end time\n  help: a run starts at 0, and 'points' counts its rows")
        # Every format must show the same random runs.
        if self.request.get("stochastic") and self.request.get("seed") is None:
            self.request["seed"] = int.from_bytes(os.urandom(4), "little")
        self.notes: list[str] = []
        self.finished = True
        self._has_told = False
        self._rendered: dict[str, bytes] = {}

    def ask(self, format: str) -> Reply:
        try:
            reply = self.model._session.ask({**self.request, "format": format})
        except UsageError as error:
            for name in self.request:
                if f'has no option "{name}"' in str(error) and name in [*self.model.species, *self.model._values]:
                    raise UsageError(f"'{name}' is a name in the model, not an option\n"
                                     f'  help: write set={{"{name}": {self.request[name]}}}') from None
            raise
        if not self._has_told:
            self._has_told = True
            self._tell(reply)
        return reply

    def render(self, format: str) -> bytes:
        if format not in self._rendered:
            self._rendered[format] = self.ask(format).data()
        return self._rendered[format]

    def save(self, path: FilePath) -> None:
        table = self.request.get("data_file")
        if table and os.path.exists(path) and os.path.samefile(table, path):
            raise UsageError(f"that would overwrite the data '{os.fspath(path)}'\n"
                             "  help: choose another name for the output")
        write_whole(path, self.render(ending_of(path)), self.model)

    def _tell(self, reply: Reply) -> None:
        self.finished = reply.status != UNFINISHED
        for message in reply.messages:
            text = message["text"].rstrip("\n")
            if message["severity"] == "note":
                self.notes.append(message["message"])
            elif message["line"] is None:
                warn(text, RunWarning)
            elif text not in self.model._warned_of:
                self.model._warned_of.add(text)
                warn(text, ModelWarning)
