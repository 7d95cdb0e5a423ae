"""Tables of measurements as a request takes them, and the result of a fit."""
import os
from typing import Any

from ._answers import Pictured
from ._errors import UsageError


def _cell(value: Any) -> str:
    text = "" if value is None else str(value)
    return "" if text in ("NaT", "<NA>") else '"' + text.replace('"', '""') + '"'


def _columns_of(data: Any) -> list[tuple[Any, Any]]:
    if hasattr(data, "iloc"):
        frame = data.to_frame() if data.ndim == 1 else data
        # An index that is only the rows' numbers is no column, even once rows have been sorted or left out.
        counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu" and len(frame.columns) > 1
        return ([] if counts_rows else [(frame.index.name or "time", frame.index)]) + list(frame.items())
    names = getattr(data, "columns", None) or getattr(getattr(data, "dtype", None), "names", None)
    if names is None and not hasattr(data, "keys"):
        raise UsageError(f"data cannot be a {type(data).__name__}\n"
                         "  help: give a file's name, a data frame, or a dict of columns")
    return [(name, data[name]) for name in (data.keys() if names is None else names)]


def data_options(data: Any) -> dict[str, Any]:
    """From a file's name, a table's text, a data frame, or a mapping of columns."""
    if data is None:
        return {}
    if isinstance(data, str) and "\n" in data:
        return {"data_text": data}
    if isinstance(data, (str, os.PathLike)):
        return {"data_file": os.path.abspath(data)}
    columns = [[name, *values] for name, values in _columns_of(data)]
    if len({len(column) for column in columns}) > 1:
        raise UsageError("the data's columns differ in length\n  help: put None or NaN where a value is missing")
    return {"data_text": "".join("\t".join(map(_cell, row)) + "\n" for row in zip(*columns))}


class Fit(Pictured):
    """The best values that were found. Each further format repeats the fit, with the same result."""

    @property
    def best(self) -> dict[str, float]:
        """Each unknown's value, as `Model.with_values` takes them."""
        return {name: each["value"] for name, each in self["estimates"].items()}
