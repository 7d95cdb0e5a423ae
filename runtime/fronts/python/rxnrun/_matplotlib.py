"""Draws a picture's data with Matplotlib."""
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._engine import Array
from ._errors import UsageError
from ._picture import Series

Chart = dict[str, Any]
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^"}


def _literal(text: str) -> str:
    """Matplotlib takes text between dollar signs for a formula."""
    return text.replace("$", r"\$")


def _arrowhead(axes: Axes, series: Series, chart: Chart) -> None:
    """A third of the way along what can be seen."""
    x, y = series["x"], series["y"]
    (left, right), (bottom, top) = chart["x"]["range"], chart["y"]["range"]
    inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    steps = np.where(inside[1:] & inside[:-1], np.hypot(np.diff(x) / (right - left), np.diff(y) / (top - bottom)), 0)
    if steps.sum() > 0.05:
        i = int(np.searchsorted(np.cumsum(steps), steps.sum() / 3))
        style = {"arrowstyle": "-|>", "color": series["colour"], "shrinkA": 0, "shrinkB": 0, "linewidth": 0}
        axes.annotate("", (x[i + 1], y[i + 1]), (x[i], y[i]), arrowprops={**style, "mutation_scale": 16})


def _curve(axes: Axes, series: Series, chart: Chart) -> Any:
    if series["directed"]:
        _arrowhead(axes, series, chart)
    # Matplotlib counts dashes in widths of the line.
    dashes = [length / series["width"] for length in series["dashes"]]
    return axes.plot(series["x"], series["y"], color=series["colour"], alpha=series["opacity"],
                     linewidth=series["width"], linestyle=(0, dashes) if dashes else "-", dash_capstyle="round")[0]


def _area(axes: Axes, series: Series, _: Chart) -> Any:
    return axes.fill(series["x"], series["y"], color=series["colour"], alpha=series["opacity"], linewidth=0)[0]


def _points(axes: Axes, series: Series, _: Chart) -> Any:
    style = {"color": series["colour"], "linestyle": "none", "zorder": 3}
    inside = {"solid": series["colour"], "grey": "grey"}.get(series["filling"], "white")
    drawn = axes.plot(series["x"], series["y"], marker=_MARKERS[series["marker"]], markersize=2 * series["radius"],
                      markerfacecolor=inside, **style)
    if series["filling"] == "dotted":
        drawn += axes.plot(series["x"], series["y"], marker=".", markersize=series["radius"], **style)
    return tuple(drawn)


def _arrows(axes: Axes, series: Series, chart: Chart) -> None:
    def speed(name: str) -> Array:
        """In widths of the chart."""
        (low, high), rates = chart[name]["range"], series["d" + name]
        return np.asarray(rates / series[name] / np.log(high / low) if chart[name]["log"] else rates / (high - low))

    def step(name: str) -> Array:
        (low, high), length = chart[name]["range"], 0.012 + 0.02 * series["width"]
        share = length * speed(name) / np.hypot(speed("x"), speed("y"))
        return np.asarray(series[name] * ((high / low) ** share - 1) if chart[name]["log"] else share * (high - low))

    axes.quiver(series["x"], series["y"], step("x"), step("y"), angles="xy", scale_units="xy", scale=1,
                color=series["colour"], width=0.0035 * series["width"], headwidth=4)


def _cells(axes: Axes, series: Series, chart: Chart) -> None:
    def edges(name: str) -> tuple[Array, Any]:
        middles, places = np.unique(series[name], return_inverse=True)
        space: Any = np.geomspace if chart[name]["log"] else np.linspace
        low, high = sorted(chart[name]["range"])
        return space(low, high, len(middles) + 1), places

    (across, columns), (up, rows) = edges("x"), edges("y")
    values = np.full((len(up) - 1, len(across) - 1), np.nan)
    values[rows, columns] = series["values"]
    axes.figure.colorbar(axes.pcolormesh(across, up, values), ax=axes, label=_literal(series["name"]))


def _text(axes: Axes, series: Series, _: Chart) -> None:
    axes.text(series["x"][0], series["y"][0], _literal(series["name"]), color=series["colour"], fontsize="small",
              ha="center", va="center", clip_on=True, bbox={"color": "white", "alpha": 0.85, "pad": 1})


_PAINTERS: dict[str, Callable[[Axes, Series, Chart], Any]] = {
    "curve": _curve, "area": _area, "points": _points, "arrows": _arrows, "cells": _cells, "text": _text}


def _legend_text(names: list[str]) -> str:
    """Many curves of one style, such as contours, go by their first word."""
    return _literal(", ".join(names) if len(names) <= 2 else names[0].split()[0])


def _draw_chart(axes: Axes, chart: Chart, has_room_beside: bool) -> None:
    axes.set_xscale("log" if chart["x"]["log"] else "linear")
    axes.set_yscale("log" if chart["y"]["log"] else "linear")
    # By style, as a reader cannot tell apart what looks alike.
    keys: dict[tuple[str, ...], tuple[Any, list[str]]] = {}
    for series in chart["series"]:
        handle = _PAINTERS[series["kind"]](axes, series, chart)
        if handle is not None:
            style = tuple(str(series.get(key)) for key in ("kind", "colour", "width", "dashes", "marker", "filling"))
            names = keys.setdefault(style, (handle, []))[1]
            names += [] if series["name"] in names else [series["name"]]
    axes.set(xlim=chart["x"]["range"], ylim=chart["y"]["range"], xlabel=_literal(chart["x"]["label"]),
             ylabel=_literal(chart["y"]["label"]))
    beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    if keys:
        axes.legend([handle for handle, _ in keys.values()], [_legend_text(names) for _, names in keys.values()],
                    fontsize="small", **(beside if has_room_beside else {}))


def _merged(charts: list[Chart]) -> Chart:
    ends = [end for chart in charts for end in chart["y"]["range"]]
    label = ", ".join(chart["y"]["label"] for chart in charts)
    return {"x": charts[0]["x"], "y": {**charts[0]["y"], "range": [min(ends), max(ends)], "label": label},
            "series": [series for chart in charts for series in chart["series"]]}


def draw(data: dict[str, Any], given: Any) -> Figure:
    charts = data["charts"]
    if given is None:
        figure, grid = pyplot.subplots(len(charts), sharex=True, figsize=(8, 3 + 1.5 * len(charts)),
                                       constrained_layout=True)
        figure.suptitle(_literal(data["title"]))
        # The notes say what the picture does not prove.
        lines = [textwrap.fill(_literal(line), 110) for line in [data["caption"], *data["notes"]]]
        figure.supxlabel("\n".join(lines), fontsize="small")
    panels = list(np.ravel(grid if given is None else given))
    if len(panels) == 1 and len(charts) > 1:
        charts = [_merged(charts)]
    if len(panels) != len(charts):
        raise UsageError(f"{len(panels)} axes were given, and the picture's charts need {len(charts)}")
    for axes, chart in zip(panels, charts):
        _draw_chart(axes, chart, len(axes.figure.axes) == len(panels))
    for axes in panels[:-1] if given is None else []:
        axes.set_xlabel("")
    drawn: Figure = panels[0].figure
    return drawn
