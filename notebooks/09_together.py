# %% [markdown]
"""
# All together

**Do the three changes help each other, or get in each other's way?**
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
seeds = 8  # on the chain
lock_seeds = 50

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
from dataclasses import replace

import numpy as np

import reversedq as rq
from reversedq.book.charts import label_curves, panels, short
from reversedq.book.page import Claims, show
from reversedq.book.study import PAPER, Study, beta, gain, same_runs

claim = Claims(globals(), seeds=8, lock_seeds=50)

# %% tags=["remove-cell", "shared-ablations"]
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


# %% [markdown]
"""
## Three subclasses make ReversedQ

Here are the changes of the last three chapters. Each replaces a different piece of `MyRandomizedQ`,
so one class can inherit from them all.
"""


# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show MyRandomizedQ again"}
class MyRandomizedQ:
    start = 2  # the starting value, for each step that is left

    def __init__(
        self, H: int, S: int, A: int, rng: np.random.Generator
    ) -> None:
        self.H, self.rng = H, rng
        self.J, self.kappa, self.n0, self.eta = (
            10,
            1.0,
            1 / S,
            1 / (np.sqrt(H) + 1),
        )
        self.V0 = self.start * np.arange(H, -1.0, -1.0)  # 1
        V = np.outer(
            self.V0, [1] * S + [0]
        )  # an episode that ends early is in state S, worth 0
        self.V_tilde, self.V_breve = V.copy(), V.copy()
        self.Q = self.V0[:H, None, None] + np.zeros((S, A))
        self.Q_breve, self.N = self.Q.copy(), np.zeros((H, S, A))
        self.Q_tilde_j = self.Q[..., None] + np.zeros(self.J)
        self.Q_breve_j = self.Q_tilde_j.copy()
        self.M, self.stage = (
            self.N.copy(),
            self.N.copy(),
        )  # visits in this stage; stages finished

    def act(self, h: int, s: int) -> int:
        return self.Q[h, s].argmax()  # 4

    def learn(
        self, states: list, actions: list, rewards: list, terminated: bool
    ) -> None:
        for i in self.order(len(actions)):
            self.visit(
                i, states[i], actions[i], rewards[i], states[i + 1]
            )  # 10

    def order(self, steps: int) -> range:
        return range(steps)  # 9: forward

    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        fast, slow = self.Q_tilde_j[i, s, a], self.Q_breve_j[i, s, a]
        n, m = (
            (self.N[i, s, a] + self.n0) / self.kappa,
            (self.M[i, s, a] + self.n0) / self.kappa,
        )
        w_tilde = beta(self.rng, (self.H + 1) / self.kappa, n, self.J)  # 11
        w_breve = beta(
            self.rng, 1 / self.kappa, m, self.J
        )  # 12: from this stage's visits alone
        fast[:] = (1 - w_tilde) * fast + w_tilde * (
            r + self.V_tilde[i + 1, s_next]
        )  # 13
        slow[:] = (1 - w_breve) * slow + w_breve * (
            r + self.V_breve[i + 1, s_next]
        )  # 14
        self.Q[i, s, a] = min(self.Q[i, s, a], self.mix(i, s, a))  # 20
        a_temp = self.Q[i, s].argmax()  # 15
        self.V_tilde[i, s] = min(
            self.V0[i], self.Q_tilde_j[i, s, a_temp].max()
        )  # 17
        self.N[i, s, a] += 1  # 21
        self.M[i, s, a] += 1
        if self.M[i, s, a] == self.length(self.stage[i, s, a]):
            self.end_stage(i, s, a)

    def mix(self, i: int, s: int, a: int) -> float:
        return (1 - self.eta) * self.Q_tilde_j[
            i, s, a
        ].max() + self.eta * self.Q_breve[i, s, a]

    def publish(self, i: int, s: int, a: int) -> None:
        self.Q_breve[i, s, a] = self.Q_breve_j[i, s, a].max()  # 16, 18
        self.V_breve[i, s] = self.Q_breve[i, s].max()  # 19

    def length(self, stage: int) -> int:
        return int(
            (1 + 1 / self.H) ** stage * self.H + 1e-9
        )  # so that 5.999… counts as 6

    def end_stage(self, i: int, s: int, a: int) -> None:
        self.publish(i, s, a)
        self.Q_breve_j[i, s, a], self.M[i, s, a] = self.V0[i], 0  # the reset
        self.stage[i, s, a] += 1


# %%
class Backward(MyRandomizedQ):
    def order(self, steps: int) -> range:
        return range(steps)[::-1]  # 9: backward


class Update(MyRandomizedQ):
    def mix(self, i: int, s: int, a: int) -> float:
        self.publish(i, s, a)  # at every visit
        return (
            self.eta * self.Q_tilde_j[i, s, a].max()
            + self.eta * self.Q_breve[i, s, a]
        )

    def end_stage(self, i: int, s: int, a: int) -> None:
        """Never reset."""


class Init(MyRandomizedQ):
    start = 1


class Together(Backward, Update, Init):
    pass


# %% tags=["remove-input"]
claim(
    same_runs(Together, "ReversedQ"),
    "`Together` earns exactly what the package's ReversedQ does, episode by episode. So we are "
    "back at [Algorithm 1](05_algorithm.ipynb), this time by the paper's own road.",
)

# %% [markdown]
"""
## On the lock and the chain

These are the paper's five learners, on its two problems.
"""

# %% tags=["hide-input"]
study, K = Study(seeds, lock_seeds), PAPER["chain"].episodes
longer = PAPER["chain"].run(
    seeds=seeds, episodes=1800
)  # a later section needs the extra episodes


def first(episodes: int, results: rq.Results = longer) -> rq.Results:
    """These runs, as if they had stopped after this many episodes."""
    return rq.Results(
        {
            k: replace(r, returns=r.returns[:, :episodes])
            for k, r in results.items()
        }
    )


found = {"lock": study.on("lock", rq.paper.LEARNERS), "chain": first(K)}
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
    "ReversedQ's scores are close to the paper's, but that confirms nothing, since we chose our "
    "two departures from the printed algorithm to make them so.",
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
    "three together gain less than Init does alone. The last three chapters can explain both.",
)

# %% [markdown]
r"""
## On the lock, two cures for one fault

The baseline's main fault on the lock is that a stale published value overrules the fast members.
[Update's new timing](07_update.ipynb) cures that by keeping the value fresh. [Init](08_init.ipynb)
cures it by halving how far out the value is. A fault can be cured only once, so the two should
overlap. After Init, the new timing should have nothing left to gain, while Update's new weights
should still cost something.

There is a duller explanation: Init scores so well that little room is left below 100. We can tell
the two apart by scoring only the first 150 episodes, when there is still plenty of room. If lack of
room is the reason, the new timing should then help about as much with Init as without it.

We can also bring the fault back. If the published value gets a weight of ½, even Init's halved
lead overrules the fast members. If the overlap is the reason, the new timing should then help
again, Init or no Init.
"""

# %%
timings = {"stages": False, "timing": ["per-step", "no-reset"]}
trials = {}
for init, eta in (
    (False, None),
    (True, None),
    (False, 0.5),
    (True, 0.5),
):  # None: the usual weight
    pair = {
        name: rq.ReversedQ(backward=False, update=update, init=init, eta=eta)
        for name, update in timings.items()
    }
    trials[init, eta] = rq.run(rq.Lock(), pair, episodes=500, seeds=lock_seeds)

# %% tags=["hide-input"]
cases = {
    "As usual": (None, 500),
    "First 150 episodes": (None, 150),
    "Weight of ½": (0.5, 500),
}
table = [
    [
        name,
        *(
            gain(first(k, trials[init, eta]), "timing", "stages")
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
room = 100 - first(150, trials[True, None])["stages"].score.mean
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
"""
## On the chain, two speed-ups that multiply

On the chain Update does next to nothing, and the other two mend different things. The learner has a
certain amount of needless hope to unlearn. [Init](08_init.ipynb) leaves less of it to unlearn, and
[Backward](06_backward.ipynb) carries each correction back faster.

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
soon, late = added(first(800))["Synergy"], added(longer)["Synergy"]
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
<a href="../book/playground.html?preset=together">Try any combination in the playground</a>.

## The answer

Changes that mend different faults work together, and changes that mend the same fault overlap.

| Change | What it mends | Where that matters |
| --- | --- | --- |
| Backward | News loses an episode at each step | The chain, which is long |
| Update | A stale value overrules the fast members | The lock, where that value weighs more |
| Init | Needless hope must be unlearned | The chain's fast members, and the lock's stale values |

On the chain, Backward and Init each speed up learning, and their speed-ups multiply. On the lock,
Init and Update cure the same fault, so having both is no better than having Init.

**How far this carries.** [The report](10_report.ipynb) compares four versions of the algorithm, and
ReversedQ beats its baseline on both problems in all of them. But if Algorithm 1 is followed to the
letter, it wins by only a few points on the chain.

That Init is enough on the lock is a fact about *our* baseline. With baselines that score as low
there as the paper's, Init mends only part of the trouble, and Update still adds a good deal.

## Exercises

**1.** The paper runs no pair of changes. Predict how Backward and Init, without Update, compare
with ReversedQ on the lock. Then run them.
"""

# %% tags=["solution"]
two = rq.ReversedQ(backward=True, update=False, init=True)
without = rq.run(
    rq.Lock(),
    {"two": two, "three": "ReversedQ"},
    episodes=500,
    seeds=lock_seeds,
)

# %% tags=["answer"]
claim(
    gain(without, "two", "three").low > 2,
    f"The pair does better: it scores {without['two'].score:.1f}, against ReversedQ's "
    f"{without['three'].score:.1f}. After Init, Update's new timing has nothing left to mend. Its "
    "new weights still give the published value more say, and so buy exploring that the lock does "
    "not need.",
)

# %% [markdown]
"""
**2.** By hand: does it matter in which order `Together` lists its three parents?
"""

# %% [markdown] tags=["answer"]
"""
No. Python takes each piece from the first parent that replaces it, and no piece is replaced twice.
`Backward` has `order`, `Update` has `mix` and `end_stage`, and `Init` has `start`. The changes are
independent in the code, even where their effects overlap.
"""
