"""Our scores beside the paper's. ``make notebooks`` copies this into the ablation chapters."""

import numpy as np
from matplotlib.figure import Figure

import reversedq as rq
from reversedq.book.charts import colour, panels, short
from reversedq.book.study import PAPER, Both, gain


def beside_paper(found: Both) -> Figure:
    """Our learning curves, with the paper's final scores just past their ends."""
    figure, axes = panels(1, 2, height=3.2, sharey=True)
    for ax, (env, part) in zip(axes, PAPER.items(), strict=True):
        K = part.episodes
        rq.plot_curves(found[env], ax).set(
            title=env.capitalize(), ylim=(-5, 100)
        )
        ax.get_legend().remove()
        lines = list(ax.lines)
        for x, name in zip(
            np.linspace(K, 1.3 * K, len(lines) + 2)[1:],
            found[env],
            strict=False,
        ):
            mean, half = part.published[name]
            ax.errorbar(
                x,
                mean,
                half,
                color=colour(name),
                marker="D",
                markersize=5,
                capsize=3,
            )
        ax.axvspan(K, 1.3 * K, color="#EEEEEE", zorder=0)
        ax.text(1.15 * K, 92, "Paper", ha="center")
        ax.set(xlim=(0, 1.3 * K), xticks=[0, K / 2, K])
    figure.legend(
        lines,
        map(short, found[env]),
        loc="outside upper center",
        ncols=len(lines),
    )
    return figure


def gains_told(found: Both, name: str) -> str:
    """What a learner adds to the baseline on each problem, here and in the paper."""
    return " ".join(
        f"On the {env} the gain is {gain(found[env], name):z.1f} points, and the paper's is "
        f"{part.published[name].mean - part.published['RandomizedQ'].mean:.1f}."
        for env, part in PAPER.items()
    ).replace("-", "−")
