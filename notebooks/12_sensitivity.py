# %% [markdown]
"""
# Sensitivity

**How much do the settings and the problem's size matter?**
"""

# %% tags=["remove-cell"]
# Where the book's package is missing, as on Colab, get it from the book's repository.
import importlib.util
import subprocess
import sys

REPOSITORY = ""
COMMIT = "main"
if not getattr(importlib.util.find_spec("reversedq"), "origin", None):
    if not REPOSITORY:
        raise ModuleNotFoundError(
            'Set REPOSITORY to the GitHub address, or run pip install ".[notebooks]" in a clone.'
        )
    wanted = f"reversedq[notebooks] @ git+{REPOSITORY}@{COMMIT}"
    pip = subprocess.run(
        [sys.executable, "-m", "pip", "install", wanted], capture_output=True
    )
    if pip.returncode:
        said = pip.stderr.decode(errors="replace")
        raise RuntimeError(f"pip could not install {wanted}\n{said}")
    importlib.invalidate_caches()

# %% tags=["parameters", "hide-cell"] mystnb={"code_prompt_show": "Show parameters"}
seeds = 4  # on the chain
lock_seeds = 25  # and four times this on the bandit

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import numpy as np

import reversedq as rq
from reversedq.book.charts import band, panels, plain_ticks, style
from reversedq.book.page import Claims, show
from reversedq.book.study import NOISY_BANDIT, Study, gain

claim = Claims(globals(), seeds=4, lock_seeds=25)

# %% [markdown]
r"""
## The four settings

The paper runs ReversedQ at one choice of its four settings.

| Setting | In the paper | Raising it |
| --- | --- | --- |
| The ensemble size $J$ | 10 | Gives more members, so the largest is higher |
| The inflation $\kappa$ | 1 | Makes the rates more varied, so the members lie further apart |
| The prior count $n_0$ | $1/S$ | Makes the members hold on longer to their high start |
| The mixing rate $\eta$ | $1/(\sqrt{H} + 1)$ | Scales up the mix of the fast and slow estimates |

We change one at a time, under the default reading. In the paper's two problems a move can go wrong,
but no reward is random. So we add `NOISY_BANDIT`, the bandit of [the ladder](03_build_up.ipynb).
Its two arms are a sure 0.4, and a fair coin that pays 0 or 1. The coin is better, and a learner
that gives up on it scores −100.
"""

# %%
grids = {
    "ensemble": [1, 2, 5, 10, 20],
    "kappa": [0.1, 0.25, 1, 4],
    "n0": [0.01, 0.1, 1, 4],
    "eta": [0.1, 0.3, 0.5, 0.8],
}
problems = {  # the environment, episodes and seeds
    "Lock": (rq.Lock(), 500, lock_seeds),
    "Chain": (rq.Chain(), 1200, seeds),
    "Bandit": (NOISY_BANDIT, 1000, 4 * lock_seeds),
}
swept = {}
for setting, values in grids.items():
    learners = {
        str(value): rq.ReversedQ(**{setting: value}) for value in values
    }
    swept[setting] = {
        name: rq.run(env, learners, episodes=episodes, seeds=count)
        for name, (env, episodes, count) in problems.items()
    }

# %% tags=["hide-input"]
names = {
    "ensemble": "Ensemble size, J",
    "kappa": "Inflation, κ",
    "n0": "Prior count, n₀",
}
looks = [("#0072B2", "-"), ("#D55E00", "--"), ("#555555", ":")]
figure, axes = panels(2, 2, height=5.2, sharey=True)
for ax, (setting, found) in zip(axes.flat, swept.items(), strict=True):
    for (name, results), (ink, dashes) in zip(
        found.items(), looks, strict=True
    ):
        scores = np.array([runs.scores for runs in results.values()]).T
        band(
            ax, grids[setting], scores, label=name, color=ink, linestyle=dashes
        )
    ax.set(
        xscale="log",
        xlabel=names.get(setting, "Mixing rate, η"),
        ylim=(-85, 100),
    )
    plain_ticks(ax.xaxis, grids[setting])
    ax.grid(alpha=0.25)
for ax in axes[:, 0]:
    ax.set_ylabel("Score")
axes[0, 0].legend(loc="lower right")
show(
    figure,
    f"ReversedQ's score against each setting, with 95% bands: {lock_seeds} seeds on the lock, "
    f"{seeds} on the chain and {4 * lock_seeds} on the bandit.",
    alt="As J, kappa or the prior count grows, the lock's score falls and the bandit's climbs "
    "steeply. Scores are flat in eta up to one half, and collapse on the chain beyond it.",
)

# %% [markdown]
"""
### Three settings buy optimism
"""


# %% tags=["remove-input"]
def at(setting: str, problem: str, value: float) -> str:
    return f"{swept[setting][problem][str(value)].score.mean:z.0f}".replace(
        "-", "−"
    )


ends = {
    s: (str(grids[s][-1]), str(grids[s][0]))
    for s in ("ensemble", "kappa", "n0")
}
on_lock, on_bandit = (
    [gain(swept[s][n], *ends[s]) for s in ends] for n in ("Lock", "Bandit")
)
claim(
    all(each.low > 0 for each in on_bandit),
    "Raising $J$, $\\kappa$ or $n_0$ keeps the learner hopeful for longer. On the bandit it needs "
    "that, because a few unlucky tosses make the coin look worse than the sure arm. With one "
    f"member it scores {at('ensemble', 'Bandit', 1)} there, and with twenty it scores "
    f"{at('ensemble', 'Bandit', 20)}. Raising $\\kappa$ or $n_0$ does much the same.",
)
claim(
    all(each.high < 0 for each in on_lock),
    "On the lock the same hope is wasted. An action that fails once is nearly always a wrong one, "
    "and trying it again only costs episodes. With one member the learner scores "
    f"{at('ensemble', 'Lock', 1)} there, and with twenty it scores {at('ensemble', 'Lock', 20)}.",
)

# %% [markdown]
r"""
### The mixing rate hardly matters

ReversedQ gives the fast and the slow estimate the same weight, $\eta$. So halving $\eta$ halves the
$Q$ of every action that has been tried, and leaves the best of them the best.
"""

# %% tags=["remove-input"]
flat = max(
    np.ptp(
        [
            swept["eta"][name][value].score.mean
            for value in ("0.1", "0.3", "0.5")
        ]
    )
    for name in ("Lock", "Chain")
)
claim(
    flat < 2,
    f"Between 0.1 and 0.5, $\\eta$ moves the scores on the lock and the chain by {flat:.1f} points "
    "at most.",
)
claim(
    gain(swept["eta"]["Chain"], "0.8", "0.5").high < -20,
    "Above 0.5 the two weights add up to more than 1. Say that $Q$ starts at 10, and that both "
    "estimates have fallen to 9. With $\\eta = 0.8$ their mix is 14.4, so $Q$ stays at 10. The "
    "action looks as good as an untried one, and the learner repeats it. On the chain the score "
    f"then drops from {at('eta', 'Chain', 0.5)} to {at('eta', 'Chain', 0.8)}.",
)

# %% [markdown]
r"""
## The size of the problem

Does ReversedQ's lead over the baseline survive on easier and harder problems? We make the chain
longer, the lock deeper, and the lock less reliable. A chain of $S$ states has $2.5 S$ steps, as the
paper's does. The settings and the number of episodes stay the paper's.

The baseline's two weights are unequal, so for it $\eta$ does matter. To give it a fair chance we
also run it with $\eta = 0.01$, which all but ignores its slow estimate.

`Study(seeds, lock_seeds).on(...)` runs learners on the lock or the chain, with the sizes that you
name in place of the paper's.
"""

# %%
study = Study(seeds, lock_seeds)
rivals = {
    "ReversedQ": rq.ReversedQ(),
    "RandomizedQ": rq.ReversedQ(backward=False, update=False, init=False),
    "Baseline, η = 0.01": rq.ReversedQ(
        backward=False, update=False, init=False, eta=0.01
    ),
}
sizes = {
    "Chain length": {
        S: study.on("chain", rivals, states=S, horizon=5 * S // 2)
        for S in (6, 12, 20, 26)
    },
    "Lock depth, H": {
        H: study.on("lock", rivals, horizon=H) for H in (3, 5, 8, 12)
    },
    "Lock's p_fail": {
        p: study.on("lock", rivals, p_fail=p) for p in (0, 0.1, 0.2, 0.3)
    },
}

# %% tags=["hide-input"]
figure, axes = panels(1, 3, sharey=True)
for ax, (what, found) in zip(axes, sizes.items(), strict=True):
    for label in rivals:
        scores = np.array(
            [results[label].scores for results in found.values()]
        ).T
        look = style("RandomizedQ") | {"linestyle": ":", "label": label}
        band(
            ax, list(found), scores, **(look if "η" in label else style(label))
        )
    ax.set(xlabel=what, xticks=list(found), ylim=(-5, 100))
    ax.grid(alpha=0.25)
axes[0].set_ylabel("Score")
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
show(
    figure,
    f"Score against difficulty, with 95% bands, {study}. The lock's p_fail is the chance that a "
    "step falls into the sink whatever the action.",
    alt="All three learners fall as the problem grows harder. ReversedQ stays above the baseline. "
    "With a small eta the baseline keeps up with it on the locks, but not on the chains.",
)

# %% tags=["remove-input"]
chains, *locks = (list(found.values()) for found in sizes.values())
usual = [
    gain(results, "ReversedQ")
    for found in (chains, *locks)
    for results in found
]
kept, lost = (
    [gain(results, "ReversedQ", "Baseline, η = 0.01") for results in group]
    for group in (chains, locks[0] + locks[1])
)
claim(
    min(lead.low for lead in usual) > 0,
    f"ReversedQ beats the usual baseline on all {len(usual)} problems. Its smallest lead is "
    f"{min(e.mean for e in usual):.0f} points, and its largest is "
    f"{max(e.mean for e in usual):.0f}.",
)
claim(
    min(lead.low for lead in kept) > 0 > min(lead.high for lead in lost)
    and max(lead.mean for lead in lost) < 5
    and lost[-1].mean == min(lead.mean for lead in lost),
    "The baseline with the small $\\eta$ is a harder rival. ReversedQ still beats it on every "
    f"chain. But on no lock does ReversedQ lead it by more than {max(e.mean for e in lost):.0f} "
    f"points. On the least reliable lock, ReversedQ trails it by {-lost[-1].mean:.0f}. So on the "
    "lock, what holds our baseline back is its slow estimate.",
)

# %% [markdown]
r"""
## The answer

**$J$, $\kappa$ and $n_0$ are insurance against bad luck.** They can cost points on a problem with
little noise, and they save the learner on a noisy one. Lower them only if you know that there is
little noise. ReversedQ's $\eta$ needs no tuning, so long as it is at most ½.

**ReversedQ's lead over the baseline survives at every size that we tried.** But on the lock it
depends on leaving the baseline's $\eta$ untuned. [The next chapter](13_peers.ipynb) tunes every
learner.

## Exercises

**1.** A tiny $n_0$ scored well on the lock. What does it do to the *worst* seed on an unreliable
one?
"""

# %% tags=["solution"]
priors = {"usual": rq.ReversedQ(), "tiny": rq.ReversedQ(n0=0.01)}
found = rq.run(rq.Lock(p_fail=0.2), priors, episodes=3000, seeds=lock_seeds)
worst = [runs.scores.min() for runs in found.values()]

# %% tags=["answer"]
claim(
    worst[1] < worst[0] - 30,
    f"The worst score falls from {worst[0]:.0f} to {worst[1]:.0f}. With almost no prior, one "
    "unlucky first visit makes the right action look as bad as the wrong ones.",
)
