"""Judging a claim from one margin for each seed.

The report uses :func:`strict`, :func:`verdict` and the three outcomes. Everything from
:func:`over` on is called only by released chapters, which readers may have downloaded. Those take
results under the four readings of ``paper.READINGS``, and some import ``lead`` from here.
"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from matplotlib.figure import Figure

import reversedq as rq
from reversedq._base.arrays import Floats
from reversedq.reports.agreement import gap
from reversedq.running.results import half_width

from .charts import intervals, panels
from .study import PAPER, Both, gain, lead

HOLDS = "holds"
FAILS = "fails"
UNSURE = "cannot tell"

QUANTILE = 0.9995  # of a 99.9% interval: among dozens of 95% ones, a few would mislead by chance
FAR = 5  # points outside the paper's interval, beyond which a baseline is another learner
DEEPEST = 30  # a margin of more points than this is shaded no deeper
SHADE_SCALE = 55  # the colour map's end, well past DEEPEST so that black text stays readable

Everywhere = Mapping[str, Both]  # by reading, then by environment
Margin = Callable[[rq.Results], Floats]  # a number for each seed


def strict(margin: Floats) -> rq.Estimate:
    """A margin's mean with the interval that a verdict needs, a 99.9% one and not the usual 95%."""
    values = np.asarray(margin)
    if len(values) == 1:
        return rq.Estimate(float(values[0]), None)
    return rq.Estimate(float(values.mean()), float(half_width(values, QUANTILE)))


def verdict(*margins: Floats) -> str:
    """Whether every one of these margins is positive on average. One that is negative decides."""
    estimates = [strict(margin) for margin in margins]
    if any(each.high < 0 for each in estimates):
        return FAILS
    if all(each.low > 0 for each in estimates):
        return HOLDS
    return UNSURE


def over(better: str, baseline: str = "RandomizedQ") -> Margin:
    """The margin by which one learner outscores another."""
    return lambda results: lead(results, better, baseline)


def where(found: Everywhere, env: str, margin: Margin, outcome: str = HOLDS) -> list[str]:
    """The readings under which "this margin is positive" gets this verdict."""
    return [reading for reading, both in found.items() if verdict(margin(both[env])) == outcome]


def listed(readings: Iterable[str]) -> str:
    """Some readings' names, as a phrase."""
    names = list(readings)
    if not names:
        return "none"
    if set(names) in (set(rq.paper.READINGS), set(rq.paper.BOOK_READINGS)):
        return "every reading"
    quoted = [f"`{name}`" for name in names]
    if len(quoted) == 1:
        return quoted[0]
    return f"{', '.join(quoted[:-1])} and {quoted[-1]}"


def span(found: Everywhere, env: str, margin: Margin) -> str:
    """The least and the greatest mean of a margin over the readings, as a phrase."""
    means = [np.mean(margin(both[env])) for both in found.values()]
    return f"{min(means):z.0f} to {max(means):z.0f}".replace("-", "−")


def gains_figure(found: Everywhere, learner: str) -> Figure:
    """A learner's gain over the baseline under each reading, and the gain in the paper's table."""
    figure, axes = panels(1, 2, height=2.5, sharey=True, sharex=True)
    for ax, (env, part) in zip(axes, PAPER.items(), strict=True):
        gains = {name: gain(both[env], learner) for name, both in found.items()}
        theirs = gap(part.published[learner], part.published["RandomizedQ"])
        intervals(ax, gains | {"the paper": theirs}, color="k")
        papers_row = len(gains)
        ax.axhspan(papers_row - 0.5, papers_row + 0.6, color="#EEEEEE", zorder=0)
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set(title=env.capitalize(), xlabel="Gain in score")
    axes[0].set_ylabel("Reading")
    return figure


def baseline_note(found: Everywhere) -> str:
    """A warning that names the readings whose baseline scores far from the paper's."""
    notes = []
    for env, part in PAPER.items():
        theirs = part.published["RandomizedQ"]
        far = []
        for name, both in found.items():
            ours = both[env]["RandomizedQ"].score.mean
            if not theirs.low - FAR <= ours <= theirs.high + FAR:
                far.append(f"{ours:.0f} under `{name}`")
        if far:
            notes.append(
                f"On the {env} it scores {theirs.mean:.0f} in the paper, but {' and '.join(far)}."
            )
    if not notes:
        return "Our baseline is close to the paper's under every reading."
    return f"**Mind the baseline.** {' '.join(notes)} A gain there is over a different learner."


def margins_figure(found: Everywhere, margins: Mapping[str, Margin], what: str) -> Figure:
    """Each margin's mean under each reading. It is in brackets where its sign is not sure."""
    figure, axes = panels(1, 2, height=1.5 + 0.36 * len(margins), sharey=True)
    for ax, env in zip(axes, PAPER, strict=True):
        means = np.empty((len(margins), len(found)))
        for row, margin in enumerate(margins.values()):
            for column, both in enumerate(found.values()):
                values = margin(both[env])
                means[row, column] = np.mean(values)
                ax.text(column, row, _cell_text(values), ha="center", va="center")
        shades = means.clip(-DEEPEST, DEEPEST)
        ax.imshow(shades, cmap="RdBu", vmin=-SHADE_SCALE, vmax=SHADE_SCALE, aspect="auto")
        ax.set_xticks(range(len(found)), found, rotation=30, ha="right", rotation_mode="anchor")
        ax.set_yticks(range(len(margins)), margins)
        ax.set(title=env.capitalize(), xlabel="Reading")
    axes[0].set_ylabel(what)
    return figure


def _cell_text(margin: Floats) -> str:
    points = round(float(np.mean(margin)))
    text = f"{points:+}".replace("-", "−") if points else "0"
    return f"({text})" if verdict(margin) == UNSURE else text
