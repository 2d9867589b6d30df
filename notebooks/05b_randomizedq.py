# %% [markdown]
"""
# RandomizedQ, the baseline

**What is the learner that the paper starts from, and why does it wait and start afresh?**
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
seed = 0  # of the picture of one entry

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
from dataclasses import replace
from itertools import pairwise

import numpy as np

import reversedq as rq
from reversedq.book.charts import FAST, SLOW, label_curves, panels
from reversedq.book.page import Claims, say, show
from reversedq.book.study import PAPER, Study, beta, same_runs

claim = Claims(globals(), seeds=8, lock_seeds=50, seed=0)

# %% [markdown]
r"""
The paper did not build ReversedQ from nothing. It took **RandomizedQ**
([Wang et al., 2026](https://arxiv.org/abs/2506.24005)), a learner designed so that a proof can
bound its regret, and made three changes. RandomizedQ is therefore the **baseline**, the
learner that each change is measured against. An experiment that makes one change alone is an
**ablation**, and the next three chapters run one each.

## What you know already

Most of RandomizedQ is in [the previous chapter](05_algorithm.ipynb). Each entry, which is one step,
state and action, has ten fast members and ten slow ones, which move toward their targets at random
rates. The largest slow member is **published**: it is copied into the table $\breve Q$, where the
rest of the learner can read it. The agent acts greedily on $Q$, a mix of the largest fast member
and the published value.

The two ensembles still pass
[different state values](05_algorithm.ipynb) back to the step before. The
fast value $\tilde V$ follows the action that the policy will take, because its job is to forecast
what the agent will earn. The slow value $\breve V$ takes the maximum over all actions, because its
job is to keep hope alive. One untried action is then enough to draw the agent back to a state.

Here is what differs, under the paper's names for its three changes.

| Change | RandomizedQ | ReversedQ |
| --- | --- | --- |
| [Backward](06_backward.ipynb) | Learns an episode forward | Learns it backward |
| [Update](07_update.ipynb) | Publishes when a stage ends | Publishes at every visit |
| Update | Then resets its slow members | Never resets them |
| Update | Weights fast by $1 - \eta$ and slow by $\eta$ | Weights both by $\eta$ |
| [Init](08_init.ipynb) | Starts values at twice the steps left | Starts them at the steps left |

The weights are those of the mix, with $\eta = 1/(\sqrt{H} + 1)$ as before. Only two words in the
table are new: *stage* and *reset*.

## Stages and resets

RandomizedQ cuts the visits to each entry into batches, called **stages**. During a stage the slow
members learn as usual, but nothing is published. When the stage ends, two things happen.

1. The largest slow member is published. That number then stands through the whole of the next
   stage.
2. The slow members are **reset**. They go back to the starting value, and their count of visits
   goes back to 0, so they learn the next stage as if it were their first.

The first stage lasts $H$ visits, and the stages grow by a factor of about $1 + 1/H$ each time.
Exactly, stage $q = 0, 1, \dots$ lasts $\lfloor (1 + 1/H)^q H \rfloor$ visits. Every entry
keeps its own count. The fast members have no stages, so $Q$ can still change at every visit.

## The whole learner

The names are those of `MyReversedQ`, and the comments give the matching lines of the paper's
Algorithm 1. There are two new tables: `M` counts an entry's visits in its present stage, and
`stage` counts the stages that it has finished. Each piece that the paper changes stands apart, so
that a subclass can replace it. As before, `beta` draws the rates.

To edit the class, [run this chapter as a notebook](../book/rerunning.md).
"""


# %%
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


# %% tags=["remove-input"]
claim(
    same_runs(MyRandomizedQ, "RandomizedQ"),
    "Given the same random draws, `MyRandomizedQ` earns exactly what the package's `RandomizedQ` "
    "does, in every episode, on the lock and on a short chain. The package's is compiled, so we "
    "use that one for long runs.",
)
on_lock, on_chain = (
    MyRandomizedQ(*part.env.shape, None) for part in PAPER.values()
)
first = [
    ", ".join(str(each.length(q)) for q in range(5))
    for each in (on_lock, on_chain)
]
say(
    f"On the lock, where $H = {on_lock.H}$, `length` gives stages of {first[0]}, … visits. On the "
    f"chain, where $H = {on_chain.H}$, it gives {first[1]}, … visits."
)

# %% [markdown]
"""
## One entry's life

Take an entry at the last of five steps, and let its reward be the toss of a coin that pays 0 or 1.
No step follows, so each target is just the reward, and the true value is 0.5. All twenty members
start at 2.
"""

# %% tags=["hide-input"]
fast, slow = [np.full(10, 2.0)], [np.full(10, 2.0)]


class Watched(MyRandomizedQ):
    def mix(
        self, i: int, s: int, a: int
    ) -> float:  # the members have just moved
        fast.append(self.Q_tilde_j[i, s, a].copy())
        slow.append(self.Q_breve_j[i, s, a].copy())
        return super().mix(i, s, a)


rng = np.random.default_rng(seed)
watched, published = Watched(*rq.Lock().shape, rng), [2.0]
ends = np.cumsum([0, *(watched.length(q) for q in range(18))])
for _ in range(ends[-1]):
    watched.visit(4, 0, 0, rng.integers(2), 0)
    published.append(watched.Q_breve[4, 0, 0])

figure, (top, early, late) = panels(3, height=6.6, sharey=True)
top.plot(fast[: ends[7] + 1], color=FAST, linewidth=0.7, alpha=0.7)
for ax, marks in ((early, ends[:8]), (late, ends[-2:])):
    for begin, end in pairwise(marks):
        members = [slow[0], *slow[begin + 1 : end + 1]]
        ax.plot(
            range(begin, end + 1), members, color=SLOW, linewidth=0.7, alpha=0.7
        )
        ax.axvline(end, color="#999999", linewidth=0.8, linestyle="--")
    visits = np.arange(marks[0], marks[-1] + 1)
    ax.step(
        visits,
        np.take(published, visits),
        "k",
        where="post",
        lw=2,
        label="Published",
    )
    ax.plot(marks[1:], np.take(published, marks[1:]), "ko", markersize=5)
titles = (
    "Fast members",
    "Slow members: the first 7 stages",
    "Slow members: the 18th stage",
)
for ax, title in zip((top, early, late), titles, strict=True):
    ax.axhline(0.5, color="black", linestyle=":", label="Truth")
    ax.set(
        title=title,
        xlabel="Visits",
        ylabel="Value",
        ylim=(-0.05, 2.1),
        xmargin=0.01,
    )
    label_curves(ax)
show(
    figure,
    "One entry of RandomizedQ, with a thin line for each member. Dashed lines mark the ends of "
    "stages. There the largest slow member is published (a dot), and all ten are reset to 2.",
    alt="The fast members drop from 2 at once, and swing together around 0.5. The slow members "
    "fall from 2 and fan out, again in each stage, under a staircase that steps only where a stage "
    "ends. In a long, late stage they fan out widely and then close in around 0.5.",
)

# %% tags=["remove-input"]
wide, narrow = np.ptp(slow[ends[-2] + 5]), np.ptp(slow[-1])
claim(
    narrow < wide / 2 and published[ends[1] - 1] == 2 > slow[ends[1] - 1].max(),
    "Start with the bottom panel. The 18th stage is long enough to show the whole pattern. The "
    "slow members leave 2 together, but each draws its own rates, so they spread. Five visits into "
    "the stage, the largest "
    f"is {wide:.2f} above the smallest. As tosses come in, the members close in, and after "
    f"{ends[-1] - ends[-2]} visits that range is {narrow:.2f}. The largest, {published[-1]:.2f}, "
    "is published. Then a reset throws all ten away, as at each dashed line above.\n\n"
    "Now follow the published value through the first stages. It stays at 2 until visit "
    f"{ends[1]}, although every slow member has already fallen. From then on it is always one "
    "stage behind. The fast members never wait, and never start afresh.",
)

# %% [markdown]
r"""
<a href="../book/playground.html?preset=stages">Watch an entry's stages in the playground</a>.

## What they are for

Throwing data away looks perverse. The paper quotes two reasons for it from Wang et al.: "to
mitigate outdated data and ensure optimism".

**A reset drops targets that are out of date.** Before the last step, a target includes the next
step's value, and that starts far too high. Say that an entry's first 10 targets are 8, and all the
later ones are 1. A slow member is roughly a plain average, so after 100 visits it still says
$(10 \times 8 + 90 \times 1)/100 = 1.7$. That is 0.7 too high. The error goes into the targets of
the step before, which adds an error of its own, and so on back to the start. A stage that begins
after visit 10 never sees an 8.

**A reset renews optimism.** The starting value counts as $n_0$ imagined visits, which on the lock
is a quarter of one. Among 100 real visits it has almost no say. But by then a stage lasts only
about 20 visits, and among those it has five times as much. So the published value is more likely to
stay above the truth. A proof about regret needs that, since an action that is valued too low may
never be tried again.

The rest follows from the reset. Members that were just reset know nothing, so the last finished
stage speaks for them: that is why publishing waits. And stages grow so that each one averages more
of the noise away.

We can check the first reason. Take a corridor of ten steps, with one action and no reward, so that
every true value is 0. If resets clear out old targets, the first step's published value should
fall faster with them than without. In the package, RandomizedQ is `rq.ReversedQ` with the three
changes switched off, `replace` copies it with one setting altered, and `rq.watch` records a table
as it learns.
"""

# %%
baseline = rq.ReversedQ(backward=False, update=False, init=False)
corridor = rq.MDP(np.ones((1, 1, 1)), np.zeros((1, 1)), horizon=10)
learners = {
    "With resets": baseline,
    "Without": replace(baseline, update="no-reset"),
}
hope = {
    name: rq.watch(
        corridor, learner, lambda t: t.Q_breve[0, 0, 0], episodes=5000, every=50
    )
    for name, learner in learners.items()
}

# %% tags=["hide-input"]
figure, ax = panels(height=2.6, width=4.3)
for (name, values), dashes in zip(hope.items(), ("-", "--"), strict=True):
    ax.plot(
        np.arange(0, 5001, 50), values, color=SLOW, linestyle=dashes, label=name
    )
ax.set(xlabel="Episode", ylabel="Published value", xlim=(0, 5000), ylim=(0, 21))
ax.set_xticks([0, 2500, 5000])
label_curves(ax)
show(
    figure,
    "The first step's published value in the corridor, where the truth is 0.",
    alt="Both curves start at 20. The one with resets falls most of the way to 0. The one without "
    "levels off far above it.",
)

# %% tags=["remove-input"]
kept, dropped = hope["Without"], hope["With resets"]
claim(
    dropped[-1] < kept[-1] / 3,
    f"Both start at {kept[0]:.0f}. After 5,000 episodes the learner with resets is down to "
    f"{dropped[-1]:.1f}, while the one without still believes {kept[-1]:.1f}. So resets do clear "
    "out old targets.\n\n"
    "How can ReversedQ do without them? Its fast members forget old targets anyway. And a value "
    "that is too high does harm only if it puts the actions in the wrong order. Resets have a "
    "price too, which [the Update chapter](07_update.ipynb) shows.",
)

# %% [markdown]
r"""
## This baseline is ours

The paper does not print RandomizedQ. We rebuilt it from the paper's description, and have not
checked it against the pseudocode or the program of Wang et al. The paper says that RandomizedQ
learns forward, publishes in stages, resets its slow members and starts twice as high. The rest is
assumed. We chose the lengths of the stages, and we let a reset restart the count that sets the slow
rate. We also gave the baseline the previous chapter's two departures.

One assumption goes against the paper's words. It says that Update *increases* the slow weight "from
$(1 - \eta)$ to $\eta$". That would give the baseline a slow weight of $1 - \eta$. But on the lock
that is a change from 0.69 to 0.31, which is a cut. It is a cut whenever an episode has more than
one step. We keep the word "increase", and **reverse the weights**: our baseline gives $\eta$ to the
slow side and $1 - \eta$ to the fast side. Update then leaves the slow weight at $\eta$ and lowers
the fast one to match, so the slow side's part of the mix does increase, from 0.31 to a half. Here
are both baselines, beside the paper's own.
"""

# %% tags=["hide-input"]
study, ours, worded = Study(seeds, lock_seeds), {}, {}
for env, eta in (("lock", on_lock.eta), ("chain", on_chain.eta)):
    both = study.on(
        env, {"ours": baseline, "worded": replace(baseline, eta=1 - eta)}
    )
    ours[env], worded[env] = both["ours"].score, both["worded"].score
theirs = {env: part.published["RandomizedQ"] for env, part in PAPER.items()}
rows = [
    ["The paper's", *theirs.values()],
    ["Ours", *ours.values()],
    ["Ours, weights as worded", *worded.values()],
]
rq.Table(
    ["Baseline", "Lock", "Chain"], rows, f"Scores. Ours use {study}", digits=1
)

# %% tags=["remove-input"]
claim(
    abs(ours["chain"].mean - theirs["chain"].mean) < 2
    and ours["lock"].low > theirs["lock"].high + 20
    and rq.agrees(worded["lock"], theirs["lock"])
    and worded["chain"].high < theirs["chain"].low - 10,
    "On the chain our baseline scores like the paper's. **On the lock it is far stronger: "
    f"{ours['lock'].mean:.0f}, against the paper's {theirs['lock'].mean:.1f}.** The weights as "
    "worded match the paper on the lock, but fall far below it on the chain, so neither choice "
    "matches both. Expect our gains on the lock to be smaller than the paper's, since they start "
    "from higher up. [The report](10_report.ipynb) tries other reconstructions.",
)

# %% [markdown]
"""
## The answer

RandomizedQ has the same two ensembles as ReversedQ, but three things make it slower to use what it
sees.

1. It learns each episode forward, so every target is built on an old value.
2. Its slow ensemble works in stages. It publishes only when a stage ends, and then starts afresh.
   That clears out old targets and renews optimism, at the price of always being a stage behind.
3. It starts every value at twice what could ever be earned.

The paper removes all three. The next chapters take them in turn, starting with
[the order of learning](06_backward.ipynb).

## Exercises

**1.** By hand: an entry of the lock has had 20 visits. Which of them does its published value rest
on? When will that value next change?
"""

# %% [markdown] tags=["answer"]
"""
On visits 12 to 18. The first three stages last 5, 6 and 7 visits, so they end at visits 5, 11 and
18. The resets dropped visits 1 to 11, and visits 19 and 20 are not yet published. The fourth stage
lasts 8 visits, so the next change comes at visit 26.
"""

# %% [markdown]
"""
**2.** Why not make every stage one visit long, so that nothing ever waits? Try it on the coin.
"""


# %% tags=["solution"]
class OneVisit(MyRandomizedQ):
    def length(self, stage: int) -> int:
        return 1


last = {}
for kind in (MyRandomizedQ, OneVisit):
    rng = np.random.default_rng(seed)
    learner = kind(*rq.Lock().shape, rng)
    for toss in rng.integers(2, size=1000):
        learner.visit(4, 0, 0, toss, 0)
    last[kind] = learner.Q_breve[4, 0, 0]

# %% tags=["answer"]
claim(
    abs(last[MyRandomizedQ] - 0.5) < 0.25 < last[OneVisit] - 0.5,
    f"The published value never settles. After 1,000 tosses it is {last[OneVisit]:.2f}, where "
    f"growing stages give {last[MyRandomizedQ]:.2f} and the truth is 0.5. Each value that it "
    "publishes rests on one toss and on the starting value, however many tosses have gone before.",
)
