# %% [markdown]
"""
# Update and restart timing

**Why does doing away with stages help on the lock, and not on the chain?**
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
from reversedq.book.charts import SLOW, band, colour, panels
from reversedq.book.page import Claims, show
from reversedq.book.sinks import run_swapped
from reversedq.book.study import (
    NOISY_BANDIT,
    PAPER,
    Study,
    beta,
    gain,
    same_runs,
)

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

RandomizedQ's slow members learn at every visit. But [as we saw](05b_randomizedq.ipynb), the largest
is published only when a stage ends, and then all of them are reset. So the number that helps to
choose the actions is up to a whole stage out of date. We will call it **stale**.

## The lines that change

The paper's **Update** change has three parts. Its full name there is *update and restart timing*,
where a restart is what we call a reset.

1. Publish at every visit, and not only when a stage ends.
2. Never reset the slow members.
3. In the mix, give the largest fast member the weight $\eta$, and not $1 - \eta$. The published
   value keeps its $\eta$, so the two now count equally.

We call the first two the **new timing**, and the third the **new weights**. Here they are, on our
`MyRandomizedQ`.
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
class Update(MyRandomizedQ):
    def mix(self, i: int, s: int, a: int) -> float:
        self.publish(i, s, a)  # at every visit
        return (
            self.eta * self.Q_tilde_j[i, s, a].max()
            + self.eta * self.Q_breve[i, s, a]
        )

    def end_stage(self, i: int, s: int, a: int) -> None:
        """Never reset."""


# %% tags=["remove-input"]
claim(
    same_runs(Update, "RandomizedQ-Update"),
    "This class earns exactly what the package's `RandomizedQ-Update` does, episode by episode. "
    "The experiments below use the package's. It can also make some of the parts alone, which it "
    "names `per-step`, `no-reset` and `weights`.",
)

# %% [markdown]
"""
To see the new timing, watch one entry: the last of five steps, whose reward is the toss of a coin.
"""

# %% tags=["hide-input"]
PAIR = ["RandomizedQ", "RandomizedQ-Update"]
coin = rq.MDP(
    np.full((2, 1, 2), 0.5), np.tile([0.0, 1.0], (2, 1, 1)), horizon=5
)


def last_entry(tables: tuple) -> list[float]:
    here = -1, 0, 0
    return [tables.N[here], tables.Q_breve_j[here].max(), tables.Q_breve[here]]


figure, axes = panels(2, height=4.4, width=4.3, sharex=True, sharey=True)
for ax, name in zip(axes, PAIR, strict=True):
    visits, largest, published = rq.watch(
        coin, name, last_entry, episodes=200
    ).T
    ax.step(
        visits, published, where="post", color=SLOW, lw=3, label="Published"
    )
    ax.plot(
        visits,
        largest,
        color="black",
        linewidth=0.8,
        label="Largest slow member",
    )
    ax.axhline(0.5, color="black", linestyle=":", label="Truth")
    ax.set(title=name, ylabel="Value", xlim=(0, 80), ylim=(0, 2.1))
axes[1].set_xlabel("Visits")
axes[1].legend(loc="upper right")
show(
    figure,
    "Each tooth of the baseline's saw is a reset, and its published value moves in jumps, a stage "
    "late. Under Update the published value is the largest member, and moves a little at a time.",
    alt="Above, a sawtooth that keeps jumping back to 2, with a staircase beneath it. Below, one "
    "curve that falls at once and settles just above 0.5.",
)

# %% [markdown]
"""
<a href="../book/playground.html?preset=update">Compare the two in the playground</a>.

## What a stale value does

A late number does harm only if it changes a choice. So give that last step two actions, which we
will call doors. The good door always pays 0.25, and the bad door never pays. One try of each is
enough to tell them apart.

We play just this step, with the baseline and with the new timing alone.
"""


# %%
class NewTiming(Update):
    def mix(self, i: int, s: int, a: int) -> float:
        self.publish(i, s, a)
        return MyRandomizedQ.mix(self, i, s, a)  # the baseline's weights


def play(kind: type, seed: int) -> list:
    """The door taken in each episode, and both doors' published values before the choice."""
    learner, seen = kind(H=5, S=4, A=2, rng=np.random.default_rng(seed)), []
    for _ in range(20):
        door = learner.act(4, 0)  # 0 is the bad door, and 1 the good
        seen.append([door, *learner.Q_breve[4, 0]])
        learner.visit(4, 0, door, 0.25 * door, 0)
    return seen


played = [
    np.array([play(kind, seed) for seed in range(50)])
    for kind in (MyRandomizedQ, NewTiming)
]

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3, sharey=True)
episode = np.arange(1, 21)
for ax, title, runs in zip(
    axes, ("RandomizedQ", "New timing"), played, strict=True
):
    for door, label, ink, dashes in (
        (1, "Good door", SLOW, "-"),
        (0, "Bad door", "#CC3311", "--"),
    ):
        value, taken = runs[0, :, 1 + door], runs[0, :, 0] == door
        ax.step(episode, value, dashes, where="mid", color=ink, label=label)
        ax.plot(episode[taken], value[taken], "xo"[door], color=ink)
    ax.set(
        title=title, xlabel="Episode", ylim=(0, 2.1), xticks=[1, 5, 10, 15, 20]
    )
axes[0].set_ylabel("Published value")
axes[1].legend(loc="upper right")
show(
    figure,
    "The two doors' published values in one run. A dot marks each choice of the good door, and a "
    "cross each choice of the bad one. Look for the baseline's row of crosses. It starts and ends "
    "one episode late, because Q takes in a new published value only at that door's next visit.",
    alt="Under the baseline the good door's value drops from 2 first. A row of crosses follows on "
    "the bad door's line, still at 2, until that drops too. Under the new timing both values fall "
    "at once, and there are fewer crosses.",
)

# %% tags=["remove-input"]
eta = {env: 1 / (np.sqrt(part.env.horizon) + 1) for env, part in PAPER.items()}
taken, *values = played[0][0].T
turn = int((values[1] < 2).argmax())
sums = [
    f"{1 - eta['lock']:.2f} × {fast} + {eta['lock']:.2f} × {slow:.2f} = "
    f"{(1 - eta['lock']) * fast + eta['lock'] * slow:.2f}"
    for fast, slow in ((0.25, values[1][turn]), (0, values[0][turn]))
]
waited = (taken[values[0] == 2] == 0).sum()
staged, prompt = (
    rq.estimate((runs[..., 0] == 0).sum(axis=1)) for runs in played
)
claim(
    values[0][turn] == 2 and waited == 5 and prompt.high < 0.7 * staged.low,
    "The baseline's fast members soon know the truth: about 0.25 for the good door, and about 0 "
    f"for the bad. Then, after episode {turn}, the good door ends its first stage, and its "
    f"published value drops to {values[1][turn]:.2f}. The bad door's is stale, and still 2. So the "
    f"mix is about\n\n- {sums[0]} for the good door, and\n- {sums[1]} for the bad door.\n\n"
    "**The stale value overrules the fast members.** Worse, trying the bad door does not correct "
    "it, because nothing is published until the stage ends. So the learner must take the bad "
    f"door {waited} times, a whole stage, though one try showed it to be bad. It takes it once "
    "more before $Q$ takes in the new value. Under the new "
    "timing, every try counts at once. "
    f"Over {len(played[0])} runs, the baseline takes the bad door {staged.mean:.1f} times on "
    f"average, and the new timing takes it {prompt.mean:.1f} times.\n\n"
    "The lock has four bad doors at each step of its combination, so there the waste adds up.",
)

# %% [markdown]
"""
## On the lock and the chain

Now we run the whole of Update on the paper's two problems, with a `Study` as before.
"""

# %%
study = Study(seeds, lock_seeds)
found = study.run(["RandomizedQ", "RandomizedQ-Update"])

# %% tags=["hide-input"]
show(
    beside_paper(found),
    f"The baseline with and without Update, over {study}. The diamonds are the paper's final "
    "scores. Bands and bars are 95% intervals.",
    alt="On the lock Update ends a little above our baseline, and level with the paper's Update; "
    "the paper's baseline is far lower. On the chain the two curves almost coincide, as the "
    "paper's two scores do.",
)

# %% tags=["remove-input"]
whole = {env: gain(found[env], PAIR[1]) for env in PAPER}
ours, theirs = found["lock"][PAIR[1]].score, PAPER["lock"].published[PAIR[1]]
claim(
    whole["lock"].low > 4
    and abs(whole["chain"].mean) < 2
    and abs(ours.mean - theirs.mean) < 3,
    f"Update helps on the lock and not on the chain, as in the paper. {gains_told(found, PAIR[1])} "
    f"With Update we score {ours.mean:.0f} on the lock, close to the paper's {theirs.mean:.0f}. "
    "Our gain is smaller because [our baseline](05b_randomizedq.ipynb) starts so much higher.",
)

# %% [markdown]
r"""
## Why the two differ

The doors suggest an explanation. The new timing helps where a stale value can overrule the fast
members, and does nothing where it cannot. We can work out roughly where that is.

The baseline starts each value at twice the steps left, so its starting values fall by 2 from each
step to the next. At the lock's second step, for example, an action starts at 8. Its first targets
are a reward of 0, plus the next step's 6. So when it ends its first stage, its published value
drops by about 2.

The right action is taken most, so it ends its stage first. The wrong ones have not dropped yet, and
now stand 2 above it. In the mix, that favours a wrong action by $2\eta$.

Against it stands the **gap**, the amount by which the right action is truly better. To keep the
sum simple, suppose that the fast members already know the gap.
They have the weight $1 - \eta$, so the stale value wins if

$$
2\,\eta > \text{gap} \times (1 - \eta).
$$
"""

# %% tags=["remove-input"]
on_lock, on_chain = (rq.solve(part.env.draw()).Q for part in PAPER.values())
gap = {"lock": np.ptp(on_lock[1, 2]), "chain": np.ptp(on_chain[10, 8])}
tips = {env: gap[env] / (2 + gap[env]) for env in PAPER}
sides = {
    env: f"The stale value's side is {2 * eta[env]:.2f}, and the gap's is "
    f"{gap[env] * (1 - eta[env]):.2f}"
    for env in PAPER
}
claim(
    tips["lock"] < eta["lock"] and tips["chain"] > 3 * eta["chain"],
    f"On the lock, $\\eta$ is {eta['lock']:.2f}. At the second step the right action is worth "
    f"{on_lock[1, 2].max():.2f}, and a fall into Sink is worth {on_lock[1, 2].min():.2f}, so the "
    f"gap is {gap['lock']:.2f}. {sides['lock']}. The stale value wins narrowly. (These sums "
    "use unrounded numbers, so your last digit may differ.)\n\n"
    f"On the chain, $\\eta$ is only {eta['chain']:.2f}, because $H$ is larger. A wrong move on the "
    f"way to the far end costs about two steps of reward there, so the gap is {gap['chain']:.1f}. "
    f"{sides['chain']}. The stale value loses by a long way. To win, it "
    f"would need a weight of {tips['chain']:.2f}.",
)

# %% [markdown]
r"""
That can be tested, since $\eta$ is ours to set. The explanation makes three predictions, and it is
wrong if any of them fails.

1. **Mute** the published value, by giving it next to no weight. The baseline should improve a lot
   on the lock, and not at all on the chain.
2. Give the lock the chain's small weight. The new timing should no longer help there.
3. Give the chain a weight of ½. The new timing should now help there too.

We give the published value five different weights, and the fast members the rest. So its weight is
also its share of the mix. At each weight we run the stages and the new timing, using `replace` to
alter the one setting.
"""

# %%
baseline = rq.ReversedQ(backward=False, update=False, init=False)
timing = replace(baseline, update=["per-step", "no-reset"])
weights = [1e-9, 1 / (np.sqrt(50) + 1), 0.22, 1 / (np.sqrt(5) + 1), 0.5]
with_stages = study.run({str(w): replace(baseline, eta=w) for w in weights})
with_timing = study.run({str(w): replace(timing, eta=w) for w in weights})

# %% tags=["hide-input"]
swept = {
    env: [
        np.array([r.scores for r in both[env].values()])
        for both in (with_stages, with_timing)
    ]
    for env in PAPER
}
figure, axes = panels(1, 2, height=3.3)
for ax, (env, (staged, prompt)) in zip(axes, swept.items(), strict=True):
    band(
        ax, weights, staged.T, color=colour(PAIR[0]), marker=".", label="Stages"
    )
    band(
        ax,
        weights,
        prompt.T,
        color=colour(PAIR[1]),
        marker=".",
        ls="--",
        label="New timing",
    )
    for name, text, x, up in (
        (PAIR[0], "Baseline", eta[env], -20),
        (PAIR[1], "Update", 0.5, 12),
    ):
        y = found[env][name].score.mean
        ax.plot(x, y, "ko", fillstyle="none", markersize=10)
        side = {
            "ha": "right" if up < 0 else "center",
            "textcoords": "offset points",
        }
        ax.annotate(text, (x, y), (0, up), **side)
    ax.set(
        title=env.capitalize(), xlabel="Published value's share", ylabel="Score"
    )
    ax.set(xlim=(-0.03, 0.57), ylim=(0, 1.3 * staged[0].mean()))
axes[1].legend(loc="lower left")
show(
    figure,
    "The score as the published value gets more of the mix, with 95% bands. Rings mark the "
    "baseline and Update. Where the two curves meet, the timing does not matter.",
    alt="On the lock, the curve with stages is flat up to a share of 0.22 and then plunges; the "
    "baseline sits on the plunge. The curve with the new timing falls far less. On the chain both "
    "are flat around the baseline, and only the one with stages falls at one half.",
)

# %% tags=["remove-input"]
own = {env: weights.index(eta[env]) for env in PAPER}
muted = {
    env: rq.estimate(staged[0] - staged[own[env]])
    for env, (staged, _) in swept.items()
}
helps = {
    env: list(map(rq.estimate, prompt - staged))
    for env, (staged, prompt) in swept.items()
}
light, usual, heavy = (
    helps["lock"][own["chain"]],
    helps["lock"][own["lock"]],
    helps["chain"][-1],
)
claim(
    muted["lock"].low > 20
    and abs(muted["chain"].mean) < 2
    and light.high < 2
    and heavy.low > 3,
    "All three predictions hold.\n\n"
    f"1. Muting the published value gains {muted['lock']:z.1f} points on the lock. On the chain it "
    f"gains {muted['chain']:z.1f}, so there is next to no harm there to undo.\n"
    f"2. At the lock's own weight, the new timing gains {usual:.1f} on the lock. At the chain's "
    f"weight it gains only {light:.1f}.\n"
    f"3. At a weight of ½, the new timing gains {heavy:.1f} on the chain.".replace(
        "-", "−"
    ),
)

# %% [markdown]
r"""
### The new weights give some of it back

Only the ratio of the two weights decides which of two tried actions ranks higher. So Update's
$\eta$ and $\eta$ amount to a share of ½ for the published value. In the figure, Update makes two
moves from the baseline: up to the curve of the new timing, and then along that curve to ½.
"""

# %% tags=["remove-input"]
lost = rq.estimate(
    swept["lock"][1][own["lock"]] - found["lock"][PAIR[1]].scores
)
claim(
    lost.low > 0 and lost.high < usual.low,
    f"On the lock the first move gains {usual.mean:.1f} points, and the second loses "
    f"{lost.mean:.1f}. That leaves Update's {whole['lock'].mean:.1f}. The second move loses "
    "because even a fresh published value favours actions that have had few tries, so a larger "
    "share buys more exploring than this problem needs.",
)

# %% [markdown]
"""
### Two other explanations

**Is it that the chain's stages seldom end?** They are ten times as long as the lock's.
"""

# %% tags=["remove-input"]
finished = {}
for env, part in PAPER.items():
    K = part.episodes
    N, stage = rq.watch(
        part.env, baseline, lambda t: (t.N, t.stage), episodes=K, every=K
    )[-1]
    finished[env] = np.mean(stage[N > 0] > 0)
claim(
    finished["chain"] < finished["lock"] / 2 and heavy.low > 3,
    f"In one run, only {finished['chain']:.0%} of the chain's visited entries ever finish a stage, "
    f"against {finished['lock']:.0%} of the lock's. So most of the chain's published values never "
    "move, and take neither action's side. But that cannot be the whole reason. At a weight of ½ "
    "the stages are just as long, and the new timing helps.",
)

# %% [markdown]
"""
**Is it the sink?** That is the paper's explanation: a stale value is costly on the lock because one
mistake there cannot be undone. If that were all, the gain would follow the sink. So `run_swapped`
runs both learners on a lock whose sink has a way back out, and on a chain where going left falls
into a sink.
"""

# %%
swapped = run_swapped(study)

# %% tags=["remove-input"]
moved = {env: gain(swapped[env], PAIR[1]) for env in PAPER}
claim(
    moved["lock"].high < 1 and moved["chain"].high < whole["lock"].mean / 2,
    f"With a way out of the sink, Update's gain on the lock falls to {moved['lock']:z.1f}, as the "
    f"paper would expect. But with a sink in the chain, Update gains only {moved['chain']:z.1f} "
    "there. So the sink is part of the story. It makes a wrong choice expensive, but the stale "
    "value must first have enough weight to cause one.".replace("-", "−"),
)

# %% [markdown]
"""
## The answer

With stages, an action's published value stands still and then jumps. A wrong action that has not
jumped yet can look best, and trying it changes nothing until its stage ends. Update's new timing
ends those runs of known mistakes.

That pays on the lock, where the published value has enough weight to overrule the fast members. On
the chain it has too little weight for that, so there is nothing for Update to mend.

**How far this carries.** [The report](10_report.ipynb) compares four versions of the baseline. In
all of them, Update helps on the lock and does little on the chain. But our explanation uses
[the baseline weights that we assumed](05b_randomizedq.ipynb), and one of the four has the weights
as the paper words them. Its published value starts with more than half of the mix. The new weights
then lower that share, and are part of the gain on the lock. That version also has other stages, and
our sums do not explain why it gains so little on the chain.

## Exercises

**1.** The new timing has two parts. Which does more for the lock?
"""

# %% tags=["solution"]
parts = {
    part: replace(baseline, update=part) for part in ("per-step", "no-reset")
}
alone = study.on("lock", parts)

# %% tags=["answer"]
step, kept = (
    rq.estimate(r.scores - found["lock"][PAIR[0]].scores)
    for r in alone.values()
)
claim(
    step.low > kept.high > kept.low > 0 and step.mean + kept.mean > usual.high,
    f"Publishing at every visit does. Alone it gains {step.mean:.0f} points, and dropping the "
    f"resets alone gains {kept.mean:.0f}. Together they gain {usual.mean:.0f}, which is less than "
    "the sum, because both act on the jumps. Publishing removes the wait for a jump. Keeping the "
    "old targets makes each jump smaller.",
)

# %% [markdown]
"""
**2.** Muting the published value beats both the baseline and Update on the lock. So why keep it?
Try the [noisy bandit](03_build_up.ipynb), `NOISY_BANDIT`.
"""

# %% tags=["solution"]
pair = {"heard": baseline, "muted": replace(baseline, eta=1e-9)}
bandit = rq.run(NOISY_BANDIT, pair, episodes=250, seeds=4 * lock_seeds)

# %% tags=["answer"]
claim(
    gain(bandit, "heard", "muted").low > 10,
    f"It is insurance against bad luck. On the bandit, muting cuts the baseline's score from "
    f"{bandit['heard'].score:.0f} to {bandit['muted'].score:.0f}, because a few unlucky tosses "
    "then make the learner give up on the better arm. The lock has little luck in it, so there the "
    "insurance is mostly a cost.",
)
