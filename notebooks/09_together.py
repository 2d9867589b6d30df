# %% [markdown]
"""
# All together

**Do the three changes help each other, or get in each other's way?**
"""

# %% tags=["remove-cell"]
# In the book's folder, or a copy of it, use the package that is in that folder.
# Where there is none, as on Colab, get it from the book's repository.
import importlib.util
import pathlib
import subprocess
import sys

REPOSITORY = ""
COMMIT = "main"
for book_folder in (pathlib.Path.cwd().parent, pathlib.Path.cwd()):
    has_package = (book_folder / "reversedq" / "__init__.py").exists()
    if has_package and importlib.util.find_spec("lazy_loader"):  # it needs this
        sys.path.insert(0, str(book_folder))
if not getattr(importlib.util.find_spec("reversedq"), "origin", None):
    if not REPOSITORY:
        raise ModuleNotFoundError(
            "Set REPOSITORY to the GitHub address, "
            'or run pip install ".[notebooks]" in a clone.'
        )
    wanted = f"reversedq[notebooks] @ git+{REPOSITORY}@{COMMIT}"
    print(f"Installing {wanted}")
    pip = subprocess.run(
        [sys.executable, "-m", "pip", "install", wanted], capture_output=True
    )
    if pip.returncode:
        said = pip.stderr.decode(errors="replace")
        raise RuntimeError(f"pip could not install {wanted}\n{said}")
    importlib.invalidate_caches()

# %% tags=["parameters", "hide-cell"] mystnb={"code_prompt_show": "Show parameters"}
seeds = 8  # on the chain
lock_seeds = 50

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
from dataclasses import replace

import numpy as np

import reversedq as rq
from reversedq.book.ablations import beside_paper, first, gains_told
from reversedq.book.charts import label_curves, panels, short
from reversedq.book.page import Claims, show
from reversedq.book.study import PAPER, Study, gain, same_runs

claim = Claims(globals(), seeds=8, lock_seeds=50)

# %% [markdown]
"""
## Three subclasses make ReversedQ

Here are the changes of the last three chapters. Each replaces different methods of
[the baseline's class](05b_randomizedq.ipynb), so one class can inherit from them all.
"""


# %%
class Backward(rq.plain.RandomizedQ):
    def order(self, steps: int) -> range:
        return range(steps - 1, -1, -1)  # from the last step to the first


class Update(rq.plain.RandomizedQ):
    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        self.move(i, s, a, r, s_next)
        self.publish(i, s, a)  # at every visit
        self.set_q(i, s, a)
        self.set_fast_value(i, s)
        self.N[i, s, a] += 1
        self.M[i, s, a] += 1  # no stage ever ends, so nothing is reset

    def mix(self, i: int, s: int, a: int) -> float:
        fast = self.Q_tilde_j[i, s, a].max()
        return self.eta * fast + self.eta * self.Q_breve[i, s, a]


class Init(rq.plain.RandomizedQ):
    def start(self, h: int) -> float:
        return self.H - h  # the steps left, since the code counts from 0


class Together(Backward, Update, Init):
    pass


# %% tags=["remove-input"]
claim(
    same_runs(Together, "ReversedQ"),
    "`Together` earns exactly what the built-in ReversedQ does, episode by episode. So we are "
    "back at [Algorithm 1](05_algorithm.ipynb), this time by the paper's own road.",
)

# %% [markdown]
"""
## On the lock and the chain

These are the paper's five learners, on its two problems. As before, `study` runs them at the
paper's sizes.
"""

# %% tags=["hide-input"]
study, K = Study(seeds, lock_seeds), PAPER["chain"].episodes
# A later section needs the extra episodes.
longer = PAPER["chain"].run(seeds=seeds, episodes=1800)
found = {"lock": study.on("lock", rq.paper.LEARNERS), "chain": first(longer, K)}
show(
    beside_paper(found),
    f"The five learners, over {study}. The diamonds are the paper's final scores. Bands and bars "
    "are 95% intervals.",
    alt="On the lock, Init and ReversedQ end far above the other three. On the chain, ReversedQ "
    "ends highest, then Init and Backward, then Update and the baseline.",
)

# %% tags=["remove-input"]
claim(
    all(gain(found[env], "ReversedQ").low > 25 for env in PAPER),
    f"ReversedQ is far ahead of the baseline on both. {gains_told(found, 'ReversedQ')} "
    "ReversedQ's scores are close to the paper's. We chose our two departures from the printed "
    "algorithm to make them so, which means that this is a fit and not a confirmation.",
)

# %% [markdown]
"""
## Do the gains add up?

The paper calls the three changes *synergistic*, and does not define the word. Here is a strict
measure of our own, which the paper may not intend. **Synergy** is the gain of all three
together, less the sum of their gains alone. It is positive if they help each other, and negative if
they overlap.
"""

# %% tags=["hide-input"]
CHANGES = ["Backward", "Update", "Init"]


def added(results: rq.Results) -> dict[str, rq.Estimate]:
    leads = {
        k: runs.scores - results["RandomizedQ"].scores
        for k, runs in results.items()
    }
    rows = {
        f"{change} alone": leads[f"RandomizedQ-{change}"] for change in CHANGES
    }
    total, together = np.sum(list(rows.values()), axis=0), leads["ReversedQ"]
    rows |= {
        "Sum of the three": total,
        "All together": together,
        "Synergy": together - total,
    }
    return {label: rq.estimate(values) for label, values in rows.items()}


lock, chain = (added(results) for results in found.values())
table = [[label, lock[label], chain[label]] for label in lock]
rq.Table(
    ["Change", "Lock", "Chain"],
    table,
    "Points gained over the baseline",
    digits=1,
)

# %% tags=["remove-input"]
claim(
    lock["Synergy"].high < -5
    and lock["All together"].high < lock["Init alone"].low
    and chain["Synergy"].low < 0 < chain["Synergy"].high,
    "On the chain the gains add up, as nearly as we can tell. On the lock they do not. There the "
    "three together gain less than Init does alone. We take the lock first, and then the chain.",
)

# %% [markdown]
r"""
## On the lock, two cures for one fault

The baseline's main fault on the lock is that a stale published value overrules the fast members.
[Update's new timing](07_update.ipynb) cures that by keeping the value fresh. [Init](08_init.ipynb)
cures it by halving the stale value's lead. A fault can be cured only once, so the two should
overlap. After Init, the new timing should have nothing left to gain, while Update's new weights
should still cost something.

There is a duller explanation: Init scores so well that little room is left below 100. We can tell
the two apart by scoring only the first 150 episodes, when there is still plenty of room. If lack of
room is the reason, the new timing should then help about as much with Init as without it.

We can also bring the fault back. If the published value gets a share of ½, even Init's halved lead
is past the limit. If the overlap is the reason, the new timing should then help again, Init or no
Init. So we run each learner twice, with stages and with the new timing, which `replace` swaps in.
"""

# %%
timings = {"stages": False, "timing": ["per-step", "no-reset"]}
trials = {}
for init in (False, True):
    for eta in (None, 0.5):  # None gives the usual share
        learner = rq.ReversedQ(backward=False, init=init, eta=eta)
        pair = {k: replace(learner, update=v) for k, v in timings.items()}
        trials[init, eta] = study.on("lock", pair)

# %% tags=["hide-input"]
cases = {
    "As usual": (None, 500),
    "First 150 episodes": (None, 150),
    "Share of ½": (0.5, 500),
}
table = [
    [
        name,
        *(
            gain(first(trials[init, eta], k), "timing", "stages")
            for init in (False, True)
        ),
    ]
    for name, (eta, k) in cases.items()
]
header = ["Run", "Without Init", "With Init"]
rq.Table(
    header, table, "Points that the new timing gains on the lock", digits=1
)

# %% tags=["remove-input"]
usual, early, again = (row[1:] for row in table)
room = 100 - first(trials[True, None], 150)["stages"].score.mean
claim(
    usual[1].high < 2
    and early[1].high < early[0].low - 3
    and room > 50
    and again[1].low > 15,
    f"It is mostly the overlap. The new timing gains {usual[0].mean:.0f} points without Init, and "
    f"only {usual[1].mean:z.0f} with it. In the first 150 episodes Init leaves {room:.0f} points "
    f"of room. Even then, the new timing gains {early[0].mean:.0f} without Init and only "
    f"{early[1].mean:.0f} with it, so lack of room is not the main reason. And with the fault "
    f"brought back, the new timing gains {again[1].mean:.0f} even after Init.",
)

# %% [markdown]
r"""
So is Update needless on the lock? Only for [our baseline](05b_randomizedq.ipynb), whose weights we
swapped. With the weights that the paper states, the published value has a share of $1 - \eta$,
which is well over ½. Init should then leave much of the fault for Update to cure. ReversedQ has
weights of its own, so only Init needs to be run again. The package's name for the stated weights is
`"eta-rest"`: $\eta$ for the fast side, and the rest for the slow.
"""

# %%
stated = study.on("lock", ["RandomizedQ-Init"], baseline_weights="eta-rest")

# %% tags=["remove-input"]
init_alone, all_three = stated["RandomizedQ-Init"], found["lock"]["ReversedQ"]
published = PAPER["lock"].published
claim(
    rq.estimate(all_three.scores - init_alone.scores).low > 15,
    f"With the stated weights, Init alone scores {init_alone.score.mean:.0f}, and ReversedQ's "
    f"{all_three.score.mean:.0f} is far ahead of it. The paper finds the same order, with "
    f"scores of {published['RandomizedQ-Init'].mean:.0f} and {published['ReversedQ'].mean:.0f}.",
)

# %% [markdown]
"""
## On the chain, two speed-ups that multiply

On the chain Update does next to nothing for our baseline, and the other two mend different things.
The learner has a certain amount of needless hope to unlearn. [Init](08_init.ipynb) leaves less of
it to unlearn, and [Backward](06_backward.ipynb) carries each correction back faster.

A shorter road and a faster car should *multiply*. If each change alone cuts the time to learn to
60%, both should cut it to 60% of 60%, which is 36%. If they overlapped, as on the lock, the time
would stay near 60%. If their savings simply added, it would fall to 20%.

To measure a time, we let the runs go on, and score only the latest 100 episodes. We note when that
score first reaches 50.
"""

# %% tags=["hide-input"]
FOUR = ["RandomizedQ", "RandomizedQ-Backward", "RandomizedQ-Init", "ReversedQ"]
figure, ax = panels(height=3.2)
rq.plot_curves(
    rq.Results({name: longer[name] for name in FOUR}), ax, window=100
)
times = [
    line.get_xdata()[np.argmax(line.get_ydata() >= 50)] for line in ax.lines
]
label_curves(ax, [short(name) for name in FOUR])
ax.axhline(50, color="black", linestyle=":")
ax.plot(times, [50] * 4, "ko", markersize=4)
ax.set_ylabel("Score, last 100 episodes")
show(
    figure,
    "How well each learner is playing on the chain, as it goes. Dots mark where each reaches 50.",
    alt="Four rising curves. ReversedQ reaches 50 first, Init and Backward at about the same time "
    "as each other, and the baseline last.",
)

# %% tags=["remove-input"]
_, backward, start, both = np.divide(times, times[0])
product = backward * start
claim(
    abs(both - product)
    < min(abs(both - min(backward, start)), abs(both - backward - start + 1)),
    f"The baseline takes about {round(times[0], -1):,} episodes. Backward takes {backward:.0%} of "
    f"that time, and Init takes {start:.0%}. Multiplying the two predicts {product:.0%} for "
    f"ReversedQ, and it takes {both:.0%}.",
)
soon, late = added(first(longer, 800))["Synergy"], added(longer)["Synergy"]
claim(
    soon.low > 0 > late.high,
    "So the times multiply. Whether the gains in *points* add up depends on when the run stops. "
    f"After 800 episodes only ReversedQ is playing well, and the synergy is {soon:+.1f} points. "
    f"After 1,800, either change alone has had time to learn the chain, and the synergy is "
    f"{late:+.1f}. The paper's {K:,} episodes fall between the two.".replace(
        "-", "−"
    ),
)

# %% [markdown]
"""
You can race any combination of the three changes in [the playground](../book/playground.md).

## The answer

Changes that mend different faults work together, and changes that mend the same fault overlap.

| Change | What it mends | Where that matters |
| --- | --- | --- |
| Backward | News loses an episode at each step | The chain, which is long |
| Update | A stale value overrules the fast members | The lock, where that value weighs more |
| Init | Needless hope must be unlearned | The chain's fast members, and the lock's stale values |

On the chain, Backward and Init each speed up learning, and their speed-ups multiply. On the lock,
Init and Update work on the same fault, so together they gain less than the sum of their gains.

**How far this carries.** ReversedQ beats its baseline on both problems under all three readings of
the paper, which [the report](10_report.ipynb) compares. Under `literal` its gain on the chain is
about half of the paper's. Backward gains nothing there, and Update does most of the work, so our
account of the chain is for the other two readings.

Init alone is enough on the lock only under `calibrated`. Under `literal` and `fitted`, ReversedQ
beats each single change there, as the paper says.

## Exercises

**1.** The paper runs no pair of changes. Predict how Backward and Init, without Update, compare
with ReversedQ on the lock. Then run the pair.
"""

# %% tags=["solution"]
two = rq.ReversedQ(backward=True, update=False, init=True)
(without,) = study.on("lock", [two]).values()

# %% tags=["answer"]
claim(
    rq.estimate(without.scores - all_three.scores).low > 2,
    f"With our swapped weights, the pair does better: it scores {without.score:.1f}, "
    f"against ReversedQ's {all_three.score:.1f}. After Init, Update's new timing has "
    "nothing left to mend. Its new weights still raise the published value's share, and so buy "
    'exploring that the lock does not need. Now add `baseline_weights="eta-rest"` to the call, '
    "for the weights that the paper states, and see what changes.",
)

# %% [markdown]
"""
**2.** By hand: does it matter in which order `Together` lists its three parents?
"""

# %% [markdown] tags=["answer"]
"""
No. Python takes each method from the first parent that replaces it, and none is replaced twice.
`Backward` has `order`, `Update` has `visit` and `mix`, and `Init` has `start`. The changes are
independent in the code, even where their effects overlap.
"""
