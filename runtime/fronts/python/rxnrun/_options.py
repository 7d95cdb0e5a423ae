"""Keywords as the values of a request."""
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import UsageError

FilePath = str | os.PathLike[str]
#: New values for parameters and starting amounts: `{"a": 2, "b": "2*a"}`, or `"a=2"`, or a list of such texts.
Settings = Mapping[Any, Any] | str | Iterable[str]


def plain(value: Any) -> Any:
    """What JSON can hold. Anything else, such as a fraction, is read as its text."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        if not math.isfinite(value):
            raise UsageError(f"a value must be finite, not {value}")
        return value
    if hasattr(value, "items"):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(each) for each in value]
    if hasattr(value, "tolist"):
        held = value.tolist()
        return str(value) if type(held) is type(value) else plain(held)
    if hasattr(value, "evalf") and not value.is_Rational:
        # SymPy writes Euler's number as E, which may be a name in the model.
        return plain(float(value)) if value.is_number else str(value.evalf(17)).replace("**", "^")
    if type(value).__module__.startswith("matplotlib"):
        raise UsageError("an option cannot be an object of Matplotlib's\n  help: use plot().to_matplotlib(axes)")
    return str(value)


def as_settings(settings: Settings | None) -> list[str]:
    """Each as the command line has it, `name=value`. A later one overrides an earlier."""
    if settings is None:
        return []
    values = plain(settings)
    if isinstance(values, list):
        return [str(each) for each in values]
    if not isinstance(values, dict):
        return [str(values)]
    for name, value in values.items():
        if isinstance(value, (list, dict, bool)) or value is None:
            raise UsageError(f"'set' needs one number for '{name}', not {type(value).__name__}\n"
                             "  help: scan() tries many values")
    return [f"{name}={value}" for name, value in values.items()]


def _as_range(values: Any, takes_lists: bool) -> str:
    parts = plain(values)
    if not isinstance(parts, list):
        return str(parts)
    texts = [str(part).removesuffix(".0") for part in parts]
    return f"[{','.join(texts)}]" if takes_lists and not isinstance(values, tuple) else ":".join(texts)


def as_ranges(given: Iterable[Any], takes_lists: bool) -> list[str]:
    """Each is text such as `a=1:10:100`, or a mapping such as `{"a": (1, 10, 100)}`, or a list of those.

    Where lists of values are taken, only a tuple is a range.
    """
    ranges = []
    for each in given:
        if isinstance(each, Mapping):
            ranges += [f"{name}={_as_range(values, takes_lists)}" for name, values in each.items()]
        elif isinstance(each, (list, tuple)):
            ranges += as_ranges(each, takes_lists)
        elif each is not None:
            ranges.append(str(each))
    return ranges
