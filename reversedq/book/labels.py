"""Names at the ends of curves, in place of a legend."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import IdentityTransform
from scipy.optimize import isotonic_regression

from reversedq._base.arrays import Floats

SIZE = 10  # of the type, in points
LEADING = 12  # from one line to the next
INDENT = 10  # from the axes to the label
GAP = 0.2  # between labels, in lines
PALEST = 0.5  # the lightness of a label, from 0 to 1. The dark theme turns it over


def wrap(text: str, letters: int) -> str:
    """Break a label between words. Maths stays whole, and a plus stays with its word."""
    if "$" in text:
        return text
    lines = text.replace("+ ", "+\N{NO-BREAK SPACE}").split("\n")
    return "\n".join(textwrap.fill(line, letters, break_long_words=False) for line in lines)


def _readable(ink: Any) -> tuple[float, ...]:
    """The colour, deepened if it is too pale for text."""
    rgb = np.array(to_rgb(ink))
    lightness = float(rgb @ (0.3, 0.59, 0.11))
    return tuple(rgb * PALEST / max(lightness, PALEST))


class EndLabel(Annotation):
    """A curve's name beside the axes. It steps clear of the others whenever it is drawn."""

    def __init__(self, line: Line2D, name: str, group: list["EndLabel"]) -> None:
        points = np.asarray(line.get_xydata())
        self.level = points[np.isfinite(points).all(axis=1)][-1, 1]
        self.group = group
        super().__init__(
            wrap(name, 14),
            (1, self.level),
            (INDENT, 0),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            annotation_clip=False,
            arrowprops={
                "arrowstyle": "-",
                "color": line.get_color(),
                "relpos": (0, 0.5),
                "patchA": None,
                "shrinkB": 1,
            },
            color=_readable(line.get_color()),
            fontsize=SIZE,
            va="center",
        )
        self.set_transform(IdentityTransform())  # or a logarithmic axis leaves no room for it

    def update_positions(self, renderer: Any) -> None:
        ax: Any = self.axes
        to_pixels = ax.get_yaxis_transform()
        point = ax.figure.dpi / 72  # in pixels

        # In points: where each curve ends, kept within the axes, and where its label goes.
        low, high = ax.bbox.intervaly / point
        ends = to_pixels.transform([(1, label.level) for label in self.group])
        wanted = np.clip(ends[:, 1] / point, low, high)
        lines = np.array([label.get_text().count("\n") + 1 for label in self.group])
        heights = LEADING * (lines + GAP)
        placed = _apart(wanted, heights, low - LEADING / 2, high + LEADING / 2)

        own = self.group.index(self)
        _, level = to_pixels.inverted().transform((0, wanted[own] * point))
        self.xy = 1, level
        self.xyann = INDENT, placed[own] - wanted[own]
        super().update_positions(renderer)


def _apart(wanted: Floats, heights: Floats, low: float, high: float) -> Floats:
    """Middles for boxes of these heights, near where they are wanted and with no overlap."""
    order = np.argsort(wanted, kind="stable")  # from the bottom up
    packed = heights[order].cumsum() - heights[order] / 2  # the middles, if there were no gaps
    # The least movement that keeps the order and leaves no overlap is an isotonic regression.
    slack = isotonic_regression(wanted[order] - packed).x
    placed = np.empty(len(wanted))
    placed[order] = packed + np.clip(slack, low, high - heights.sum())
    return placed


def label_curves(ax: Axes, names: Sequence[str] | None = None) -> None:
    """Write each curve's ``label`` at its right-hand end, once, and drop any legend.

    ``names`` replace the labels of the first curves, in the order in which they were drawn.
    """
    for line, name in zip(ax.lines, names or (), strict=False):
        line.set_label(name)
    named = {str(line.get_label()): line for line in ax.lines}
    group: list[EndLabel] = []
    for name, line in named.items():
        if not name.startswith("_"):
            label = EndLabel(line, name, group)
            group.append(label)
            ax.add_artist(label).set_clip_on(False)
    legend = ax.get_legend()
    if legend:
        legend.remove()
