"""The errors and warnings of a model's text, which need not read as a model."""
import json
from collections.abc import Mapping
from typing import Any

from ._engine import Session
from ._errors import text_of
from ._options import as_settings, plain


class Findings(dict[str, Any]):
    """A dict with the keys of `check --json`. Printing it gives the messages, and the mended text if that was asked."""

    def __init__(self, session: Session, request: Mapping[str, Any]) -> None:
        super().__init__(json.loads(session.ask({**request, "format": "json"}).data()))
        reply = session.ask({**request, "format": "text"})
        self._text = f"{text_of(reply.messages)}\n{reply.data().decode()}".strip("\n") or "no errors or warnings"

    def __str__(self) -> str:
        return self._text

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(self._text)


def check(text: str, *, name: str = "model.rxn", fix: bool = False, **options: Any) -> Findings:
    """The errors and warnings of a text, without raising them.

    With `fix`, the key "text" holds it with every fix applied that is not a guess.
    """
    settings = as_settings(options.pop("set", None))
    request = {**plain(options), "command": "check", "fix": fix, "set": settings, "model": {"text": text, "name": name}}
    return Findings(Session(), request)
