"""Learning curves, and the one colour that each learner has everywhere."""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from .._base.arrays import Floats, Ints
from .._base.checks import spelling, whole
from ..problems.shapes import numeric
from ..running.results import Runs, half_width

# Each colour is strong on a light page and on a dark one, and learners that are compared stay
# distinct for colour-blind readers. Dashes differ as well: a pooled peer's are long, since dots
# would look like the Oracle's.
_STYLES = {
    "ReversedQ": ("#BD4D12", "-"),
    "RandomizedQ": ("#2E6EDE", "-"),
    "RandomizedQ-Backward": ("#1A5B38", "--"),
    "RandomizedQ-Init": ("#CE8508", "-."),
    "RandomizedQ-Update": ("#3FA39A", "--"),
    "RandomizedQ-Backward-Init": ("#6B6410", "-."),
    "RandomizedQ-Backward-Update": ("#0B6E8A", ":"),
    "RandomizedQ-Update-Init": ("#9C6B78", ":"),
    "RandQL": ("#62A076", "--"),
    "UCBQ": ("#0A09AF", "-."),
    "UCBVI": ("#B876AE", "-"),
    "UCBVI-Pooled": ("#B876AE", "--"),
    "PSRL": ("#445577", "-."),
    "PSRL-Pooled": ("#445577", "--"),
    "LeanQ": ("#003355", "-"),
    "LeanQ-Pooled": ("#003355", "--"),
    "Planner": ("#75594A", "-"),
    "Planner-Pooled": ("#75594A", "--"),
    "Oracle": ("#000000", ":"),
    "Random": ("#777777", ":"),
}
_SPARE_COLOURS = ("#111111", "#882255", "#666633", "#8877CC", "#663333")
_SPARE_DASHES = ("-", "--", ":")

_MOST_POINTS = 400  # on one curve
_MARGIN = 0.06  # above and below the curves, as a share of their range or of the score's scale
_LETTERS_PER_INCH = 15  # in the key
_KEY_GAP = 0.45  # inches from the axes down to the key, which clears the axis's label
_KEY_ROW = 0.22  # inches


def styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each label's ``color`` and ``linestyle``. Other labels take spare ones in turn."""
    known = {spelling(name): style for name, style in _STYLES.items()}
    spare = cycle(product(_SPARE_DASHES, _SPARE_COLOURS))
    chosen = {}
    for label in labels:
        if spelling(label) in known:
            colour, dashes = known[spelling(label)]
        else:
            dashes, colour = next(spare)
        chosen[label] = {"color": colour, "linestyle": dashes}
    return chosen


def new_axes(height: float) -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(7.5, height), layout="constrained")[1]


def plain_legend(ax: Axes, marks: list[Any], labels: list[str], **place: Any) -> None:
    legend = ax.legend(marks, ["-"] * len(marks), **place)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)  # so that "$" and a leading "_" stay as typed


def band(ax: Axes, x: Any, samples: Floats, **style: Any) -> Any:
    """Draw the mean over seeds (the first axis) in its 95% band, and return the line."""
    mean = samples.mean(axis=0)
    if len(mean) == 1:  # a line through one point would not show
        style.setdefault("marker", "o")
    (line,) = ax.plot(x, mean, **style)
    if len(samples) > 1:
        half = half_width(samples)
        ax.fill_between(x, mean - half, mean + half, color=line.get_color(), alpha=0.18, lw=0)
    return line


def plot_curves(results: Any, ax: Axes | None = None, *, window: int | None = None) -> Axes:
    """Draw each learner's score against episodes, with 95% bands.

    Args:
        results: What :func:`run` returned. Or what :meth:`Agent.train` returned, a list of those
            by seed, or a dict of either by label: these are drawn in their own units.
        ax: Where to draw; by default in a new pyplot figure.
        window: Score only this many latest episodes. By default a point scores all the episodes
            so far, so that a curve ends at the learner's score.
    """
    if window is not None:
        window = whole("window", window)
    named = {"": results}
    if isinstance(results, Mapping):
        named = {str(label): runs for label, runs in results.items()}
    scored = all(isinstance(runs, Runs) for runs in named.values())
    if ax is None:
        ax = new_axes(4)

    lines = {}
    in_view = [0.0, 100.0] if scored else []
    for label, style in styles(named).items():
        runs = named[label]
        rewards = runs.returns if hasattr(runs, "returns") else runs
        episodes, curves = _running_means(rewards, window)
        if scored:
            curves = runs.scale(curves)
        lines[label] = band(ax, episodes, curves, **style)
        settled = len(episodes) // 20  # the first episodes are mostly noise
        in_view.extend(curves.mean(axis=0)[settled:])

    margin = _MARGIN * (100 if scored else np.ptp(in_view))
    if margin == 0:  # every curve is flat
        margin = 1.0
    ax.set_ylim(min(in_view) - margin, max(in_view) + margin)
    ax.margins(x=0)
    what = "Score" if scored else "Mean reward"
    ax.set_xlabel("Episode")
    ax.set_ylabel(f"{what} over the last {window} episodes" if window else f"{what} so far")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    if isinstance(results, Mapping) and lines:
        _key_below(ax, lines)
    return ax


def _running_means(rewards: Any, window: int | None) -> tuple[Ints, Floats]:
    """Some episodes, and each seed's mean reward over the window that ends at each of them."""
    returns = np.atleast_2d(numeric("the rewards", rewards))
    if returns.ndim > 2:
        raise ValueError("the rewards need a row for each seed; give learners in a dict")
    K = whole("the number of episodes", returns.shape[1])
    ends = np.unique(np.linspace(1, K, _MOST_POINTS).round().astype(int))
    starts = np.maximum(ends - (window or K), 0)
    means = []
    for row in returns:
        earned = np.concatenate([[0.0], row.cumsum()])
        means.append((earned[ends] - earned[starts]) / (ends - starts))
    return ends, np.array(means)


def _key_below(ax: Any, lines: dict[str, Any]) -> None:
    """A key under the axes, where it hides no curve, with the best learner first."""
    figure = ax.figure
    ranked = sorted(lines, key=lambda label: -lines[label].get_ydata()[-1])
    letters = _LETTERS_PER_INCH * ax.bbox.width / figure.dpi
    widest = max(map(len, ranked)) + 8  # with its sample of the line
    columns = max(1, int(letters / widest))
    if figure.get_layout_engine() is None and ax.get_legend() is None:  # nothing else makes room
        rows = math.ceil(len(ranked) / columns)
        left, bottom, width, height = ax.get_position().bounds
        room = min((rows + 1) * _KEY_ROW * figure.dpi / figure.bbox.height, height / 2)
        ax.set_position((left, bottom + room, width, height - room))
        ax.set_in_layout(True)  # for a later tight_layout()
    plain_legend(
        ax,
        [lines[label] for label in ranked],
        ranked,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(0, -_KEY_GAP, figure.dpi_scale_trans),
        ncols=columns,
        frameon=False,
    )
