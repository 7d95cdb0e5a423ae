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
    """What JSON can hold. Anything else, such as a fraction or a SymPy symbol, is read as its text."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if hasattr(value, "items"):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    if hasattr(value, "tolist"):
        held = value.tolist()
        return str(value) if type(held) is type(value) else plain(held)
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


def as_ranges(given: Iterable[Any]) -> list[Any]:
    """Each is text such as `a=1:10:100`, or a mapping such as `{"a": (1, 10, 100)}`, or a list of those."""
    ranges = []
    for each in map(plain, given):
        if isinstance(each, dict):
            ranges += [f"{name}={':'.join(map(str, parts)) if isinstance(parts, list) else parts}"
                       for name, parts in each.items()]
        elif isinstance(each, list):
            ranges += as_ranges(each)
        elif each is not None:
            ranges.append(each)
    return ranges
