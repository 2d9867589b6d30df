# %% [markdown]
"""
# Initialisation

**Why does halving the starting values change the score so much?**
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
from reversedq.book.charts import FAST, panels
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
r"""
## What holds the baseline back

A step pays at most 1, so no policy can earn more than $H - h + 1$ from step $h$ on. RandomizedQ
starts every value at twice that, for the sake of its proof. With five steps to go it expects 10,
where even a perfect episode earns 5.

A greedy learner settles only when every wrong action looks worse than the right one. A wrong
action's value falls only by being tried. So each bit of needless hope is paid for in episodes.

## The line that changes

The paper's **Init** change starts the values at $H - h + 1$ itself. That is the lowest start that
is sure to be optimistic on any problem. In our `MyRandomizedQ` it is one number.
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
class Init(MyRandomizedQ):
    start = 1


# %% tags=["remove-input"]
claim(
    same_runs(Init, "RandomizedQ-Init"),
    "This class earns exactly what the package's `RandomizedQ-Init` does, episode by episode. The "
    "experiments below use the package's.",
)

# %% [markdown]
"""
## When even the best is a let-down

Take a **fork** of five steps. The first action picks one of two doors, and the later actions make
no difference. The good door pays 1 at every step. The bad door never pays.

Under Init, both doors start at 5. The good door's first target is its reward of 1, plus the next
step's starting value of 4. That makes 5, just as hoped, so its value stays where it is. (The
baseline's two weights add up to 1, so its $Q$ is not scaled down as ReversedQ's is.) The bad
door's first target is 0 + 4, so one try puts it behind for good.

Under the baseline, both doors start at 10. The good door's first target is 1 + 8 = 9. The best
reward that there is has come as a let-down. So the good door's value falls too, and whenever it
falls below the bad door's, the learner goes back to the bad door.
"""

# %%
rows = []  # step, state, action, next state, probability, reward
for h, s, a in np.ndindex(5, 2, 2):
    door = a if h == 0 else s
    rows.append((h, s, a, door, 1, door))
fork = rq.MDP.from_transitions(rows, horizon=5, states=2, actions=2)

PAIR = ["RandomizedQ", "RandomizedQ-Init"]
seen = [
    rq.watch(fork, name, lambda t: (t.N[0, 0], t.Q[0, 0]), episodes=60)
    for name in PAIR
]

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3, sharey=True)
for ax, name, each in zip(axes, PAIR, seen, strict=True):
    for door, label, ink, dashes in (
        (1, "Good door", FAST, "-"),
        (0, "Bad door", "black", "--"),
    ):
        ax.step(
            range(61),
            each[:, 1, door],
            dashes,
            where="post",
            color=ink,
            label=label,
        )
    taken = 1 + np.flatnonzero(np.diff(each[:, 0, 0]))
    ax.plot(
        taken,
        np.full(len(taken), 0.5),
        "|",
        color="black",
        label="Bad door taken",
    )
    ax.set(title=name, xlabel="Episode", xlim=(0, 60), ylim=(0, 10.5))
axes[0].set_ylabel("Q")
axes[1].legend(loc="upper right")
show(
    figure,
    "The two doors' values, with a tick for each episode that took the bad door. The good door is "
    "truly worth 5, and the bad door 0.",
    alt="Under the baseline both values fall from 10 by turns, with many ticks. Under Init the "
    "good door stays at 5, and the bad door drops below it after a single tick.",
)

# %% tags=["remove-input"]
usual, once = (int(each[-1, 0, 0]) for each in seen)
claim(
    once == 1 and usual > 5 and seen[1][-1, 1, 0] > 4,
    f"The baseline takes the bad door {usual} times, and Init takes it once. Init never learns "
    f"that the bad door is worthless: it still puts it at {seen[1][-1, 1, 0]:.1f}. It does not "
    "need to, since only the ranking of the actions must be right.",
)

# %% [markdown]
"""
## The same as doubling the rewards

What counts, then, is the size of the start *compared with the rewards*. If so, halving the start is
the same as doubling the rewards, and halving the rewards as well should undo Init exactly. `paid`
makes a copy of a problem, with each step's rewards multiplied by a factor.
"""


# %%
def paid(mdp: rq.MDP, factors: list[float]) -> rq.MDP:
    H, S, A = mdp.shape
    rows = [
        (h, s, a, s_next, chance, factors[h] * reward)
        for h, s, a in np.ndindex(H, S, A)
        for s_next, chance, reward in mdp.transitions(h, s, a)
    ]
    return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)


chain = rq.Chain(states=8, horizon=20).draw()
(plain,) = rq.run(chain, "RandomizedQ", episodes=1200, seeds=2).values()
(halved,) = rq.run(
    paid(chain, [0.5] * 20), "RandomizedQ-Init", episodes=1200, seeds=2
).values()

# %% tags=["remove-input"]
claim(
    np.array_equal(plain.returns, 2 * halved.returns),
    "Init is undone. On a chain with halved rewards, it earns exactly half of what the baseline "
    "earns on the usual one, in every episode. Every number in its tables is half the baseline's, "
    "so it makes the same choices. There is a lesson here for your own problems: if the largest "
    "reward is well below 1, scale it up, or you undo Init.",
)

# %% [markdown]
"""
<a href="../book/playground.html?preset=init">See the needless hope in the playground</a>.

## On the lock and the chain

Now the paper's two problems, with a `Study` as before.
"""

# %%
study = Study(seeds, lock_seeds)
found = study.run(PAIR)

# %% tags=["hide-input"]
show(
    beside_paper(found),
    f"The baseline with and without Init, over {study}. The diamonds are the paper's final scores. "
    "Bands and bars are 95% intervals.",
    alt="Init ends far above the baseline on both problems. On the lock both of our curves end "
    "well above the paper's scores. On the chain they end close to them.",
)

# %% tags=["remove-input"]
gains = {env: gain(found[env], PAIR[1]) for env in PAPER}
claim(
    gains["lock"].low > gains["chain"].high and gains["chain"].low > 15,
    f"Init helps a lot on both, as in the paper. {gains_told(found, PAIR[1])} On the lock our "
    "scores are far above the paper's, both with Init and without.",
)

# %% [markdown]
r"""
## Two problems, two reasons

**The chain is like the fork.** Its far end pays 1 at every step. Under Init, those steps pay all
that was hoped of them, as the good door did. A path that gets there stops losing value, so the fast
members soon rank it above the paths that pay nothing.

**The lock is not.** Its right path pays nothing until the last step. So the right actions are as
much of a let-down as the wrong ones, from either start, and Init should do little for the fast
members.

Yet the lock gains more than the chain. [The Update chapter](07_update.ipynb) suggests why. There a
wrong action's stale value overruled the fast members, because it stood about 2 above the right
action's published value. That lead was 2 because the baseline hopes for 2 from each step, and the
step paid nothing. Init hopes for only 1. So the lead is 1, which is no longer enough to overrule
the fast members.

To test this, we **mute** the published value again, by giving it next to no weight with `replace`.
Init should then keep its gain on the chain, and lose most of its gain on the lock. If muting treats
the two problems alike, the explanation is wrong.
"""

# %%
baseline = rq.ReversedQ(backward=False, update=False, init=False)
mute = [replace(baseline, init=init, eta=1e-9) for init in (False, True)]
muted = study.run(mute)

# %% tags=["hide-input"]
left = {env: gain(muted[env], PAIR[1]) for env in PAPER}
table = [["As usual", *gains.values()], ["Muted", *left.values()]]
rq.Table(
    ["Published value", "Lock", "Chain"],
    table,
    "Points gained by Init",
    digits=1,
)

# %% tags=["remove-input"]
claim(
    left["lock"].high < gains["lock"].low / 4
    and left["chain"].low > 0.75 * gains["chain"].mean,
    f"The explanation survives. On the lock, muting cuts Init's gain from "
    f"{gains['lock'].mean:.0f} points to {left['lock'].mean:.0f}, so most of it came through the "
    f"published value. On the chain the gain is still {left['chain'].mean:.0f}, so it comes "
    "through the fast members.",
)

# %% [markdown]
"""
That leaves one claim untested: that the fast members gain because the chain's far end pays at every
step. So take the shorter chain from above, and let it pay at the last step only, as the lock does.
With the published value muted, Init should lose most of its gain. If it keeps it, the claim is
wrong.
"""

# %%
pays = {"every step": chain, "last step": paid(chain, [0] * 19 + [1])}
when = {
    name: rq.run(env, mute, episodes=600, seeds=2 * seeds)
    for name, env in pays.items()
}

# %% tags=["remove-input"]
dense, sparse = (gain(results, PAIR[1]) for results in when.values())
room = 100 - when["last step"][PAIR[0]].score.mean
claim(
    sparse.high < dense.low / 2 and room > 2 * dense.mean,
    f"The claim survives too. Init gains {dense:.1f} points when this chain pays at every step, "
    f"and only {sparse:z.1f} when it pays at the last. That is not for lack of room, since the "
    f"baseline is then {room:.0f} points short of the Oracle.",
)

# %% [markdown]
"""
## The answer

Hope beyond what can be earned has to be unlearned, and the score counts the episodes that this
takes. Init saves them in two ways. On the chain, a path that pays at every step is no longer a
let-down, so the fast members settle on it sooner. On the lock, a stale published value is only half
as far out, so it seldom overrules the fast members.

**How far this carries.** [The report](10_report.ipynb) compares four versions of the algorithm, and
Init helps on both problems in all of them. But on the chain its large gain depends on
[our two departures](05_algorithm.ipynb): with Algorithm 1 followed to the letter, the gain is only
a few points. [The regret chapter](14_regret.ipynb) asks what the higher start was for.

## Exercises

**1.** By hand: the Update chapter found that a stale value overrules the fast members on the lock
if its lead, times 0.31, is more than the gap of 0.85, times 0.69. Check that Init stops this. At
what weight would the trouble come back?
"""

# %% [markdown] tags=["answer"]
r"""
Under Init the lead is about 1, and $1 \times 0.31$ is less than $0.85 \times 0.69$. The
trouble comes back when $\eta > 0.85\,(1 - \eta)$, which is at about $\eta = 0.46$.
[The next chapter](09_together.ipynb) tries a weight just above that.
"""

# %% [markdown]
"""
**2.** If halving the start helps so much, why stop there? Try lower starts on the lock.
"""


# %% tags=["solution"]
class Half(Init):
    start = 0.5


class Tiny(Init):
    start = 0.01


tried = rq.run(rq.Lock(), [Half, Tiny], episodes=500, seeds=2, jobs=1)

# %% tags=["answer"]
half, tiny = (runs.score.mean for runs in tried.values())
usual = found["lock"][PAIR[1]].score.mean
claim(
    half > usual - 10 and tiny < 5,
    f"Because a lower start is a gamble. In two runs, a start of {Half.start} a step scores "
    f"{half:.0f}, against Init's {usual:.0f}. But a start of {Tiny.start} scores {tiny:z.0f}. The "
    "sink then pays more than the learner hoped for from anything else, so it stays there. Without "
    "knowing the problem, 1 a step is the lowest start that rules this out.",
)
