"""Results that are pictures."""
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._options import FilePath
from ._question import Question

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: One thing that a chart shows: its "kind" and "name", its arrays "x" and "y", and its style.
Series = dict[str, Any]


class Picture:
    """A picture that a notebook shows, and that can be saved, or had as data. Each format is worked out when asked."""

    def __init__(self, question: Question) -> None:
        self._question = question
        #: Of random runs, to repeat them; else None.
        self.seed: int | None = question.request.get("seed")

    @property
    def svg(self) -> str:
        """The text of an SVG file."""
        return self.render("svg").decode()

    def render(self, format: str) -> bytes:
        """The bytes of a file in the format "svg", "png" or "pdf"."""
        return self._question.render(format)

    def save(self, path: FilePath) -> None:
        """Writes a `.svg`, `.png` or `.pdf` file, whole or not at all."""
        self._question.save(path)

    @property
    def data(self) -> dict[str, Any]:
        """The keys of the command's `--data`, with NumPy arrays for the numbers. NaN breaks a curve."""
        data: dict[str, Any] = json.loads(self._question.render("data"))
        for chart in data["charts"]:
            for series in chart["series"]:
                for key in series.keys() & {"x", "y", "dx", "dy", "values"}:
                    series[key] = np.array(series[key], dtype=float)
        return data

    def series(self, name: str | None = None) -> list[Series]:
        """What the charts show: all of it, or what has this name, such as "trajectory" or a species."""
        every = [series for chart in self.data["charts"] for series in chart["series"]]
        named = [series for series in every if name in (None, series["name"])]
        if name is not None and not named:
            names = ", ".join(map(repr, dict.fromkeys(series["name"] for series in every)))
            raise KeyError(f"the picture has no {name!r}; it has {names}")
        return named

    def to_matplotlib(self, axes: "Axes | Sequence[Axes] | None" = None) -> "Figure":
        """Draws it in a new figure, or in the given axes: one for each chart, or one for them all."""
        from ._matplotlib import draw
        return draw(self.data, axes)

    def __repr__(self) -> str:
        return "<rxnrun.Picture: a notebook shows it, and save('picture.png') writes it>"

    def _repr_svg_(self) -> str:
        return self.svg
