# %% [markdown]
"""
# The backward pass

**Why does it matter in which order an episode's steps are learned?**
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
import numpy as np
from matplotlib.colors import PowerNorm

import reversedq as rq
from reversedq.book.charts import band, label_curves, panels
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

Step $h$ learns from the target $r + \tilde V_{h+1}(s')$, which holds the next step's value.
RandomizedQ learns an episode from its first step to its last. So it reads the next step's value
just *before* it updates that value, and every target is one episode out of date.

Take three steps with a prize of 1 at the last. To keep the sums easy, let the values start at 0
and the rate be 1. Going forward, steps 1 and 2 each read a 0, and only then does step 3 learn of
the prize. The values after one episode are (0, 0, 1). After two they are (0, 1, 1), and after three
(1, 1, 1). Going backward, step 3 learns first, and each step reads a value that has just been
updated. One episode gives (1, 1, 1).

## The line that changes

The paper's **Backward** change is one line of `MyRandomizedQ`, the class of
[the previous chapter](05b_randomizedq.ipynb). It makes the same number of updates, from the same
data.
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


# %% tags=["remove-input"]
claim(
    same_runs(Backward, "RandomizedQ-Backward"),
    "This class earns exactly what the package's `RandomizedQ-Backward` does, episode by episode. "
    "The experiments below use the package's, which is faster.",
)

# %% [markdown]
"""
## A reward travels back

Now for the real learner. Take a corridor of ten steps, with one state, one action, and a prize at
the last step. We run a learner twice on the same random draws, once with the prize and once
without. `rq.watch` records its fast values after every episode. Wherever the two records differ,
news of the prize has arrived.
"""

# %%
H, K = 10, 22
PAIR = ["RandomizedQ", "RandomizedQ-Backward"]


def news(learner: str, actions: int) -> np.ndarray:
    """How much of the prize shows in the fast value, by episode and step."""
    values = []
    for prize in (1.0, 0.0):
        R = np.zeros((H, 1, actions))
        R[-1] = prize
        corridor = rq.MDP(np.ones((1, actions, 1)), R)
        values.append(
            rq.watch(corridor, learner, lambda t: t.V_tilde[:H, 0], episodes=K)
        )
    return (values[0] - values[1])[1:]


one_action = [news(learner, actions=1) for learner in PAIR]


# %% tags=["hide-input"]
def heat_map(arrived: list[np.ndarray]) -> object:
    figure, axes = panels(1, 2, height=3.4, sharey=True)
    edges = np.arange(H + 1) + 0.5, np.arange(K + 1) + 0.5
    look = {
        "cmap": "Greens",
        "norm": PowerNorm(0.4, 0, 1),
        "edgecolors": "#CCCCCC",
        "lw": 0.3,
    }
    for ax, title, values in zip(
        axes, ("Forward", "Backward"), arrived, strict=True
    ):
        mesh = ax.pcolormesh(*edges, values.clip(0, 1), **look)
        ax.set(
            title=title,
            xlabel="Step",
            ylim=(K + 0.5, 0.5),
            yticks=[1, 5, 10, 15, 20],
        )
    axes[0].set_ylabel("After episode")
    figure.colorbar(
        mesh,
        ax=axes,
        label="Share of the prize in the value",
        ticks=[0, 0.1, 0.5, 1],
    )
    return figure


show(
    heat_map(one_action),
    "With one action. Going forward, the news moves back one step per episode. Going backward, "
    "some of it reaches every step in the first. The colour scale stretches small shares.",
    alt="Two grids of episode against step. In the forward one a green triangle spreads by one "
    "cell per row. The backward one has some green all along its first row.",
)

# %% tags=["remove-input"]
forward, backward = (
    1 + int((values[:, 0] > 0).argmax()) for values in one_action
)
claim(
    (forward, backward) == (H, 1),
    f"Going forward, the first step hears of the prize after {forward} episodes. Going backward, "
    f"{one_action[1][0, 0]:.0%} of the prize is there after one. The rest comes later, because "
    "the rates are below 1, so each step passes on only part of what it hears.",
)

# %% [markdown]
r"""
Bad news travels in the same way, and for an optimistic learner most news is bad. Its values start
too high, and it goes on walking into a dead end until the earlier steps have heard that it is one.

<a href="../book/playground.html?preset=news">Watch a reward travel back in the playground</a>.

## Why the news can still wait

A real problem has more than one action, and that holds the news up. A step passes back the value of
its *greedy* action, which need not be the one just taken. If another action there is untried, it
still has its high starting value. So it becomes the greedy one, and the step before hears only that
same old hope. The news waits until the other action has been tried too.

Give the corridor two actions that do the same thing.
"""

# %%
two_actions = [news(learner, actions=2) for learner in PAIR]

# %% tags=["hide-input"]
show(
    heat_map(two_actions),
    "With two actions. Even the backward pass now needs about an episode for each step, and the "
    "forward pass needs two. The edge is ragged where the greedy action keeps changing.",
    alt="Both grids now show a green triangle. The backward one is the wider, and reaches the "
    "first step sooner.",
)

# %% tags=["remove-input"]
forward, backward = (
    1 + int((values[:, 0] > 0).argmax()) for values in two_actions
)
claim(
    H / 2 < backward < forward - H / 4,
    f"The news now takes {forward} episodes going forward, and {backward} going backward. So the "
    "backward pass does not remove the time spent trying actions. It removes the extra episode "
    "that each step spends waiting to be told. With many states the news is slower again, since it "
    "moves only along the path that an episode happens to take.",
)

# %% [markdown]
r"""
> **Its relatives: n-step returns and eligibility traces**
>
> There are two classic ways to move news faster. An **n-step return** is a target made of the next
> $n$ real rewards, plus the value of the state after them. An **eligibility trace** is a fading
> record of the entries just visited, by which each surprise updates them all. That amounts to a
> blend of all the n-step returns, in which each further step counts $\lambda$ times as much.
>
> The backward pass makes such a blend by itself. Follow one member, with the rate $w$, and call
> step $h$'s target $y_h$. The next step's value has just moved from $V$ toward $y_{h+1}$, so
>
> $$y_h = r_h + (1 - w)\, V + w\, y_{h+1}.$$
>
> That is the blend of a trace, with the rate $w$ in the place of $\lambda$. At $w = 1$ it is the
> sum of all the rewards to come. It breaks off where the action taken is no longer the greedy one,
> which is the wait that we have just seen.

## On the lock and the chain

A `Study` runs learners on the paper's two problems, at the paper's sizes.
"""

# %%
study = Study(seeds, lock_seeds)
found = study.run(PAIR)

# %% tags=["hide-input"]
show(
    beside_paper(found),
    f"The baseline with and without Backward, over {study}. The diamonds are the paper's final "
    "scores. Bands and bars are 95% intervals.",
    alt="On the lock our two curves almost coincide, and end well above the paper's two scores. On "
    "the chain Backward ends about twice as high as the baseline, as in the paper.",
)

# %% tags=["remove-input"]
gains = {env: gain(found[env], PAIR[1]) for env in PAPER}
before, after = (PAPER["lock"].published[name] for name in PAIR)
claim(
    gains["lock"].high < 4
    and gains["chain"].low > 12
    and rq.agrees(before, after),
    "Backward helps a lot on the chain, and hardly at all on the lock. "
    f"{gains_told(found, PAIR[1])} The paper's gain on the lock looks larger than ours, but its "
    "intervals there are so wide that the gain could be zero.",
)

# %% [markdown]
"""
## Why the two differ

The corridor suggests a reason. Backward saves up to one episode for each step that a piece of news
must cross. The lock has 5 steps and the chain has 50, so the chain has ten times as much waiting to
remove.

But the two problems differ in much else, such as the sink, the slips and the rewards. So here is a
test. If length is the reason, then a *short chain* should gain as little as the lock, and a *long
lock* should gain a lot, as the chain does. If the chain gains at every length, or the lock at
none, the explanation is wrong.

The locks here have two actions, like the chain. They have no random failures, since most episodes
would not survive 50 steps of those. Every run has 1,200 episodes.
"""

# %%
lengths = [5, 10, 20, 50]
kinds = {
    "Lock": [rq.Lock(horizon=n, actions=2, p_fail=0) for n in lengths],
    "Chain": [rq.Chain(horizon=n, states=2 * n // 5) for n in lengths],
}
by_length = {
    kind: [rq.run(env, PAIR, episodes=1200, seeds=seeds) for env in envs]
    for kind, envs in kinds.items()
}

# %% tags=["hide-input"]
figure, ax = panels(height=3, width=4.3)
for (kind, runs), ink, dashes in zip(
    by_length.items(), ("#882255", "#117733"), "-:", strict=True
):
    leads = np.transpose(
        [each[PAIR[1]].scores - each[PAIR[0]].scores for each in runs]
    )
    band(
        ax, lengths, leads, label=kind, color=ink, linestyle=dashes, marker="o"
    )
ax.axhline(0, color="black", linewidth=0.8)
ax.set(
    xlabel="Steps in an episode, H",
    ylabel="Points gained by Backward",
    xticks=lengths,
)
label_curves(ax)
show(
    figure,
    f"Backward's gain on locks and chains of four lengths, with 95% bands over {seeds} seeds.",
    alt="Both curves start near zero at five steps, and climb to fifteen or twenty points at "
    "fifty.",
)

# %% tags=["remove-input"]
short_chain, long_lock = (
    gain(by_length["Chain"][0], PAIR[1]),
    gain(by_length["Lock"][-1], PAIR[1]),
)
claim(
    short_chain.high < 4 and long_lock.low > gains["chain"].mean / 2,
    f"The explanation survives. A chain of {lengths[0]} steps gains only {short_chain:.1f} points. "
    f"A lock of {lengths[-1]} steps gains {long_lock:.1f}. The gain follows the length, whichever "
    "kind of problem it is.",
)
wide = rq.run(rq.Lock(horizon=50, p_fail=0), PAIR, episodes=1200, seeds=seeds)
claim(
    wide[PAIR[1]].score.high < 15
    and gain(wide, PAIR[1]).high < long_lock.low / 3,
    "Length is not enough by itself, though. Give the long lock five actions, and the run ends "
    f"before either learner has learned much: the baseline scores {wide[PAIR[0]].score.mean:.0f}, "
    f"and Backward scores {wide[PAIR[1]].score.mean:.0f}. Most of the time then goes on trying "
    "actions, which Backward does not shorten.",
)

# %% [markdown]
"""
## The answer

Learning forward, each step reads the next step's value just before that value improves. So news
loses an episode at every step that it crosses. Learning backward removes that delay at no cost. The
saving grows with the length of an episode, which is why it is large on the chain and small on the
lock.

**How far this carries.** [The report](10_report.ipynb) compares four versions of the algorithm. On
the lock, Backward moves the score by only a few points in all of them. The gain on the chain
depends on the second of [our two departures](05_algorithm.ipynb): we set the fast value after $Q$
has changed. With Algorithm 1 followed to the letter, Backward costs a few points on the chain.

Here is a likely reason, which we have not tested. As printed, a state passes back the value of the
action just taken, even if that was a poor try. The backward pass then hurries that misleading news
along with the rest.

## Exercises

**1.** By hand: go back to the three steps at the top of this page, but let the rate be ½. What are
the values after one episode, forward and backward?
"""

# %% [markdown] tags=["answer"]
r"""
Forward they are (0, 0, ½). Backward they are (⅛, ¼, ½), since each step moves half way to the value
just set after it. The prize fades by the rate at each step back, as it would under a trace with
$\lambda = ½$. So the backward pass carries news furthest in an entry's first visits, while the fast
rate is still near 1.
"""

# %% [markdown]
"""
**2.** In a corridor with no reward, every value must fall to 0. Count the episodes until the first
step's fast value has halved. Does Backward save more of them with one action, or with five?
"""


# %% tags=["solution"]
def halved(learner: str, actions: int) -> int:
    corridor = rq.MDP(
        np.ones((1, actions, 1)), np.zeros((1, actions)), horizon=H
    )
    value = rq.watch(corridor, learner, lambda t: t.V_tilde[0, 0], episodes=100)
    return (value < value[0] / 2).argmax()


one, five = (
    [halved(learner, actions) for learner in PAIR] for actions in (1, 5)
)

# %% tags=["answer"]
claim(
    abs((one[0] - one[1]) - (five[0] - five[1])) <= 3
    and five[1] > 0.8 * five[0],
    f"It saves about as many either way. With one action the count falls from {one[0]} to "
    f"{one[1]}. With five it falls from {five[0]} to {five[1]}, which is a far smaller share: most "
    "of that time goes on trying actions. The paper's lock has five actions, so this is a second "
    "reason why Backward does little there.",
)
