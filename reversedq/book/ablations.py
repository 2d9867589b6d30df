"""What the ablation chapters share: our scores beside the paper's, and runs cut short."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import reversedq as rq

from .charts import colour, panels, short
from .study import PAPER, Both, gain

MARGIN = 0.3  # the width of the strip for the paper's scores, as a share of the run


def beside_paper(found: Both) -> Figure:
    """Our learning curves, with the paper's final scores just past their ends."""
    figure, axes = panels(1, 2, height=3.2, sharey=True)
    for ax, (env, part) in zip(axes, PAPER.items(), strict=True):
        rq.plot_curves(found[env], ax)
        ax.get_legend().remove()
        curves = list(ax.lines)

        end = part.episodes
        edge = (1 + MARGIN) * end
        places = np.linspace(end, edge, len(curves) + 2)[1:-1]
        for x, name in zip(places, found[env], strict=True):
            mean, half = part.published[name]
            ax.errorbar(x, mean, half, color=colour(name), marker="D", markersize=5, capsize=3)
        ax.axvspan(end, edge, color="#EEEEEE", zorder=0)
        ax.text((end + edge) / 2, 92, "Paper", ha="center")
        ax.set(title=env.capitalize(), xlim=(0, edge), ylim=(-5, 100), xticks=[0, end / 2, end])
        ax.label_outer()
    names = [short(name) for name in found["lock"]]
    figure.legend(curves, names, loc="outside upper center", ncols=len(names))
    return figure


def gains_told(found: Both, name: str) -> str:
    """What a learner adds to the baseline on each problem, here and in the paper."""
    told = []
    for env, part in PAPER.items():
        ours = gain(found[env], name)
        theirs = part.published[name].mean - part.published["RandomizedQ"].mean
        told.append(
            f"On the {env} the gain is {ours:z.1f} points, and the paper's is {theirs:.1f}."
        )
    return " ".join(told).replace("-", "−")


def first(results: rq.Results, episodes: int) -> rq.Results:
    """These runs, as if they had stopped after this many episodes."""
    return rq.Results(
        {name: replace(runs, returns=runs.returns[:, :episodes]) for name, runs in results.items()}
    )
