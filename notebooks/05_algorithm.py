# %% [markdown]
"""
# Algorithm 1, line by line

**What does each line of ReversedQ do, and why is it there?**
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
seed = 0
seeds = 6  # on the lock
example_seed = 3  # of the worked episode, chosen so that every step of it changes the tables
episode = 2  # the one to trace
step = 1  # the one whose numbers each section quotes

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
from functools import partial

import numpy as np

import reversedq as rq
from reversedq.book.charts import FAST, SLOW, panels
from reversedq.book.listing import fenced, playing_source, typeset
from reversedq.book.narration import explain
from reversedq.book.page import Claims, say, show
from reversedq.book.stepper import stepper
from reversedq.book.study import beta
from reversedq.book.tracing import trace

claim = Claims(globals(), seed=0, seeds=6, example_seed=3, episode=2, step=1)

# %% [markdown]
r"""
## The whole learner

We have built ReversedQ. Now we meet it in the notation of the paper's Algorithm 1, from which we
depart in two places that are marked below. It is two
Q-learners side by side, each an ensemble with [random rates](04_random_rates.ipynb).

- The **fast** ensemble leans on its latest targets. The paper calls it *exploiting*, and marks its
  tables with a tilde, as in $\tilde Q$.
- The **slow** ensemble remembers all its targets, and stays hopeful for longer. The paper calls it
  *exploring*, and marks its tables with a breve, as in $\breve Q$.

The two meet in a third table, $Q$, which chooses the actions. The slow ensemble gets there by way
of a copy of its largest member, which we call the *published* value. Each ensemble also gives every
state a value, $\tilde V$ or $\breve V$, for the step before to put in its targets. Every step of
the episode has tables of its own.
"""

# %% tags=["remove-input"]
figure, ax = panels(height=4.7, width=4.3)
boxes = {  # the place, the text and the colour
    "next fast": (-1, 4, "$r + \\tilde V_{h+1}(s')$", FAST),
    "next slow": (1, 4, "$r + \\breve V_{h+1}(s')$", SLOW),
    "fast": (-1, 3, "$\\tilde Q^j_h$: fast\nensemble", FAST),
    "slow": (1, 3, "$\\breve Q^j_h$: slow\nensemble", SLOW),
    "published": (1, 2, "$\\breve Q_h$: published", SLOW),
    "Q": (0, 1.15, "$Q_h$: acts", "black"),
    "V fast": (-1, 0.2, "$\\tilde V_h$: fast value", FAST),
    "V slow": (1, 0.2, "$\\breve V_h$: slow value", SLOW),
}
arrows = [  # the two ends, and a label with its place
    ("next fast", "fast", "11, 13", (-1.35, 3.55)),
    ("next slow", "slow", "12, 14", (1.35, 3.55)),
    ("slow", "published", "16, 18", (1.35, 2.45)),
    ("published", "V slow", "19", (1.18, 1.1)),
    ("published", "Q", "20", (0.62, 1.45)),
    ("fast", "Q", "20", (-0.3, 2.1)),
    ("fast", "V fast", "17", (-1.18, 1.6)),
    ("Q", "V fast", "15", (-0.3, 0.62)),
]
drawn = {}
for name, (x, y, text, ink) in boxes.items():
    frame = {
        "boxstyle": "round,pad=0.45",
        "facecolor": "white",
        "edgecolor": ink,
        "linewidth": 1.8,
    }
    drawn[name] = ax.text(
        x, y, text, ha="center", va="center", bbox=frame, fontsize=12
    )
for start, end, label, place in arrows:
    ends = {
        "patchA": drawn[start].get_bbox_patch(),
        "patchB": drawn[end].get_bbox_patch(),
    }
    look = {"arrowstyle": "-|>", "color": boxes[start][3], "linewidth": 1.5}
    ax.annotate(
        "", boxes[end][:2], boxes[start][:2], arrowprops=look | ends, zorder=4
    )
    ax.text(*place, label, ha="center", va="center")
ax.text(0, 4.45, "targets, from the next step", ha="center", style="italic")
ax.text(
    0, -0.35, "for the targets of the step before", ha="center", style="italic"
)
ax.set(xlim=(-1.8, 1.8), ylim=(-0.45, 4.7))
ax.set_axis_off()
show(
    figure,
    "How one step's tables feed each other. The numbers are lines of the paper's Algorithm 1.",
    alt="Two columns. In each, a target moves an ensemble, which sets a state value. Both columns "
    "also feed Q, which acts, and which picks the action that the fast state value follows.",
)

# %% [markdown]
r"""
Here is the learner in full. The comments give the paper's line numbers, and the rest of this
chapter takes those lines in turn. `beta(rng, a, b, J)` is `rng.beta(a, b, J)` by the package's own
sampler, so that we can compare this class with the package's learner draw for draw.

You cannot edit the class on the web page. To try a change, open this chapter as a notebook, with
the download button at the top of the page or from `notebooks/05_algorithm.ipynb` in a clone.
`rq.run` will then score your version. [Rerunning](../book/rerunning.md) has the details.
"""


# %%
class MyReversedQ:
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
        V0 = np.arange(H, -1.0, -1.0)  # 1: the most that can still be earned
        V = np.outer(
            V0, [1] * S + [0]
        )  # an episode that ends early is in state S, worth 0
        self.V_tilde, self.V_breve = V.copy(), V.copy()
        self.Q = V0[:H, None, None] + np.zeros((S, A))
        self.Q_breve, self.N = self.Q.copy(), np.zeros((H, S, A))
        self.Q_tilde_j = self.Q[..., None] + np.zeros(self.J)
        self.Q_breve_j = self.Q_tilde_j.copy()

    def act(self, h: int, s: int) -> int:
        return self.Q[h, s].argmax()  # 4

    def learn(
        self, states: list, actions: list, rewards: list, terminated: bool
    ) -> None:
        for i in reversed(range(len(actions))):  # 9
            self.visit(
                i, states[i], actions[i], rewards[i], states[i + 1]
            )  # 10

    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        fast, slow = self.Q_tilde_j[i, s, a], self.Q_breve_j[i, s, a]
        n = (self.N[i, s, a] + self.n0) / self.kappa
        w_tilde = beta(self.rng, (self.H + 1) / self.kappa, n, self.J)  # 11
        w_breve = beta(self.rng, 1 / self.kappa, n, self.J)  # 12
        fast[:] = (1 - w_tilde) * fast + w_tilde * (
            r + self.V_tilde[i + 1, s_next]
        )  # 13
        slow[:] = (1 - w_breve) * slow + w_breve * (
            r + self.V_breve[i + 1, s_next]
        )  # 14
        self.Q_breve[i, s, a] = slow.max()  # 16, 18
        self.V_breve[i, s] = self.Q_breve[i, s].max()  # 19
        mixed = self.eta * fast.max() + self.eta * self.Q_breve[i, s, a]
        self.Q[i, s, a] = min(self.Q[i, s, a], mixed)  # 20
        a_temp = self.Q[i, s].argmax()  # 15
        self.V_tilde[i, s] = min(
            self.H - i, self.Q_tilde_j[i, s, a_temp].max()
        )  # 17
        self.N[i, s, a] += 1  # 21


results = rq.run(
    rq.Lock(),
    [MyReversedQ, "reversedq"],
    episodes=500,
    seeds=5,
    seed=seed,
    jobs=1,
)
print(results)

# %% tags=["hide-input"]
short = rq.Chain(states=6, horizon=15)
more = rq.run(
    short, [MyReversedQ, "reversedq"], episodes=200, seeds=2, seed=seed, jobs=1
)
claim(
    all(
        np.array_equal(r["MyReversedQ"].returns, r["ReversedQ"].returns)
        for r in (results, more)
    ),
    "`MyReversedQ` earns exactly what the package's learner does, in every episode, on the lock "
    "and on a short chain. The package's is the same update, compiled: "
    "`reversedq/learners/reversed_q.py`. The sections below quote that file.",
)

# %% [markdown]
r"""
## The algorithm as printed

The inputs are the ensemble size $J$, and the previous chapter's inflation $\kappa$ and prior count
$n_0$. The paper uses $J = 10$, $\kappa = 1$ and $n_0 = 1/S$. It calls $\eta = 1/(\sqrt{H} + 1)$ the
**mixing rate**. A line with $j$ in it runs for each member. The numbers link to the sections.
"""

# %% tags=["remove-input"]
say(typeset())

# %% [markdown]
"""
Followed to the letter, this does not give us the paper's scores. So our learner departs from it
twice. It starts the action values higher in line 1, and it runs lines 15 and 17 after line 20. A
box explains each departure when we come to it.

## A worked episode

Take a chain with two states and three steps, and two members in each ensemble. A step from state 0
pays 0.05, and a step from state 1 pays 1. The package's learner has played before, which is why
some cells have left their starting values. It has just played the episode drawn below, and now
learns from it, last step first.

Press **Next** to run a line. Each press either draws rates for an ensemble, which is then outlined,
or changes a cell, which lights up. Lines that do neither are skipped. In each table the rows are
steps, and a column such as `0→` is state 0 with the action right. An ensemble's cell shows both
members. In a notebook the buttons work once you have run the cell; until then it lists the updates.
"""

# %% tags=["remove-input"]
events = trace(
    rq.Chain(states=2, horizon=3).draw(),
    ensemble=2,
    episode=episode,
    seed=example_seed,
)
lines = partial(explain, events=events, step=step)
stepper(events)

# %% [markdown]
"""
## The lines, in the order that they run

<span id="line-1"></span>

### Line 1: start high
"""

# %% tags=["remove-input"]
lines(1)

# %% [markdown]
r"""
A step pays at most 1, so $H - h + 1$ is the most that can still be earned. Starting there makes
every untried action look as good as any could be. RandomizedQ, the learner that the paper sets
out to improve, starts at twice this. Halving it is the paper's [Init change](08_init.ipynb).

> **Our first departure**
>
> As printed, action values start at $V^0_{h+1}$, which leaves out the step's own reward. In the
> worked example they would start at 2, 1 and 0. An action at the last step can earn 1, so a start
> of 0 is not optimistic. We start them at $V^0_h$.

<span id="line-2"></span><span id="line-3"></span><span id="line-4"></span>
<span id="line-5"></span><span id="line-6"></span><span id="line-7"></span>
<span id="line-8"></span><span id="line-22"></span>

### Lines 2 to 8 and 22: play an episode
"""

# %% tags=["remove-input"]
say(fenced(playing_source()))

# %% [markdown]
r"""
Line 2 calls this once for each episode, and `d` is the environment. The code also allows for
rewards on another scale, and for episodes that end early. The paper's problems need neither.

Line 4 is the one that matters: the agent is **greedy**, taking the action with the largest $Q$.
There is no ε and no bonus. All exploration comes from $Q$ being too high where the learner knows
little. The paper does not say how to break ties, and we take the action with the lowest number.

Line 7 waits for the end before learning. That costs nothing, since an update at step $h$ changes
only step $h$'s tables, which do not act again until the next episode. Each transition is used once
and forgotten (line 22): there is no model and no replay.

<span id="line-9"></span><span id="line-10"></span>

### Lines 9 and 10: walk backward
"""

# %% tags=["remove-input"]
lines(9, 10)

# %% [markdown]
r"""
Line 9 gives ReversedQ its name. Step $i$ learns from the values of step $i + 1$, and going backward
means that those already include this episode. It is the paper's
[Backward change](06_backward.ipynb). The remaining lines run once for each step $i$, and change
only what belongs to the state $s$ at that step.

<span id="line-11"></span><span id="line-12"></span>

### Lines 11 and 12: draw the rates
"""

# %% tags=["remove-input"]
lines(11, 12)

# %% [markdown]
r"""
The fast rate is about $(H+1)/(H+1+N)$. It forgets old targets, which rest on next-state values that
have since improved. The slow rate is about $1/(N+1)$. It remembers every target and a little of the
starting value, so that one bad outcome seldom wipes out its hope.

<span id="line-13"></span><span id="line-14"></span>

### Lines 13 and 14: move the ensembles
"""

# %% tags=["remove-input"]
lines(13, 14)

# %% [markdown]
r"""
`move` is Q-learning's update, for each member at its own rate. Each ensemble has its own value in
its target. So doubt about later steps flows back into earlier ones, and the agent will walk a long
way to reach something untried.

<span id="line-16"></span><span id="line-18"></span><span id="line-19"></span>

### Lines 16, 18 and 19: publish the slow estimate
"""

# %% tags=["remove-input"]
lines(16, 18, 19)

# %% [markdown]
r"""
Nothing else in the learner reads the slow members themselves. It reads one number for each entry,
$\breve Q$, and we say that these lines **publish** that number. Line 16 finds the largest slow
member, and line 18 copies it. That turns the members' disagreement into optimism.

As printed, line 18 reads the action $a_\mathrm{temp}$, which is the greedy one that line 15 has
found. $Q$ has not changed since the agent acted on it, so that is just the action taken, and our
code writes `a`.

Line 19 gives the state its **slow value**, the largest that any of its actions has published. An
untried action still has its starting value there, so a state stays attractive until all its actions
have been tried.

RandomizedQ publishes only now and then. Publishing at *every* visit is part of the paper's
[Update change](07_update.ipynb).

<span id="line-20"></span>

### Line 20: mix the two
"""

# %% tags=["remove-input"]
lines(20)

# %% [markdown]
r"""
The two halves count equally, but their weights add up to less than 1. On the paper's chain each is
0.12, so an action that both ensembles value at 20 has a $Q$ of about 5. So $Q$ only ranks actions,
and is no forecast of reward. It drops sharply on a first visit, which hands the lead to any action
not yet tried.

The `min` lets $Q$ fall but never rise. The paper says that it comes from RandomizedQ's code, as
does the `min` in line 17, and that both keep the values below their start.

A value that cannot rise may seem unable to learn good news. But it starts at the best that could
happen, so good news only has to stop it from falling while the others fall past it. The risk is
that bad luck takes $Q$ too low, for then it stays there.

<span id="line-15"></span><span id="line-17"></span>

### Lines 15 and 17: set the fast value
"""

# %% tags=["remove-input"]
lines(15, 17)

# %% [markdown]
r"""
These lines give the state its **fast value**. They find the action that the agent will take here
next time, and use its largest fast member. Step $i - 1$ puts that value into its target next. The
paper writes the cap as $V^0$, with no step, and we take it to be $V^0_i$.

> **Our second departure**
>
> As printed, these lines run before line 20 changes $Q$. The agent has just acted greedily on that
> same $Q$, so line 15 always finds the action just taken, and $\tilde V$ can keep the value of an
> action that the policy is about to drop. We run them after line 20.

There is one outside hint for both departures. RandQL, by
[Tiapkin et al. (2023)](https://arxiv.org/abs/2310.18186), is RandomizedQ's forerunner, and
[its code is public](https://github.com/d-tiapkin/rand-ql). That code has the same two `min`s. It
also starts action values at $V^0_h$, and sets a state's value after $Q$ has changed, as we do. But
it is not the authors' code, so it is a hint and no more.

<span id="line-21"></span>

### Line 21: count the visit
"""

# %% tags=["remove-input"]
lines(21)

# %% [markdown]
r"""
A larger count gives smaller rates next time, so the members move less and draw closer together.

## Two values for one state

Line 17 takes a state's fast value from the action that the policy will choose. Line 19 takes its
slow value from whichever action has published the most. The paper does not say why they differ, so
what follows is our own account. Take a state with three actions.

| Action | Largest fast member | Largest slow member | Sum |
| --- | --- | --- | --- |
| A | 0.9 | 1.0 | 1.9 |
| B | 0.7 | 1.4 | 2.1 |
| C | 0.1 | 1.8 | 1.9 |

B has the largest sum, so the agent will take B. The step before now has two questions about this
state, and each value answers one.

**What will I earn if I go there?** That is the fast value, and it is B's 0.7. A's 0.9 would promise
the result of an action that the agent is not going to take.

**What might I earn there, at best?** That is the slow value, and it is C's 1.8. C has done badly,
but it has been tried too little to rule out. B's 1.4 would hide that hope from all the earlier
steps, which are the ones that must lead the agent back here. It takes B for now, but further visits
may lower B's $Q$ below C's, and then C gets its turn.

Does the difference matter? We give both values the same rule, first one way and then the other, and
run the lock.
"""


# %%
class BothFollowThePolicy(MyReversedQ):
    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        super().visit(i, s, a, r, s_next)
        self.V_breve[i, s] = self.Q_breve[i, s, self.act(i, s)]


class BothTakeTheMaximum(MyReversedQ):
    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        super().visit(i, s, a, r, s_next)
        self.V_tilde[i, s] = self.Q_tilde_j[i, s].max()


learners = ["reversedq", BothFollowThePolicy, BothTakeTheMaximum]
usual, follow, maximum = rq.run(
    rq.Lock(), learners, episodes=500, seeds=seeds, seed=seed
).values()

# %% tags=["remove-input"]
hidden, promised = (
    rq.estimate(usual.scores - runs.scores) for runs in (follow, maximum)
)
falls = [
    np.mean(runs.returns < 0.2) for runs in (usual, follow)
]  # less than either prize
claim(
    hidden.low > max(promised.high, 10)
    and falls[1] > falls[0]
    and promised.low > -1,
    f"ReversedQ scores {usual.score:.0f} on these {seeds} seeds. When the slow value follows the "
    f"policy too, the score falls by {hidden:.0f} points. Holding the lock then gets no credit for "
    "the hope that lies further along it, so falling off looks the better bet for longer. The "
    f"agent ends {falls[1]:.0%} of its episodes in Sink, where ReversedQ ends {falls[0]:.0%}.\n\n"
    f"When the fast value takes the maximum too, the loss is only {promised:.0f} points. So "
    "on the lock, the slow value's rule matters much more than the fast value's. That is one "
    "problem, where a single wrong step is fatal. Elsewhere the rules may matter less.",
)

# %% [markdown]
r"""
## The answer

Start every value at the most that can be earned. Play an episode greedily on $Q$. Then, from the
last step to the first:

1. Move a fast ensemble and a slow one toward their own targets, at random rates (lines 11 to 14).
2. Publish the largest slow member. The state's slow value is the largest that its actions have
   published (16, 18 and 19).
3. Add the largest fast member to the largest slow one, and lower $Q$ to η times that (20).
4. The state's fast value is the largest fast member of the action that is now greedy (15 and 17).
5. Count the visit (21).

<span id="randomizedq-as-a-diff"></span><span id="readings"></span><span id="four-readings"></span>
[The next chapter](05b_randomizedq.ipynb) turns to RandomizedQ, the learner that the paper started
from, and [the report](10_report.ipynb) tries other ways to read Algorithm 1.

## Exercises

**1.** Undo our second departure. In `MyReversedQ`, move lines 15 and 17 back above line 20, as
printed. What happens on the chain?
"""

# %% tags=["solution"]
before = rq.ReversedQ(
    reading=rq.Reading(value_timing="before")
)  # that edit, but compiled
pair = {"after": "reversedq", "before": before}
moved = rq.run(rq.Chain(), pair, episodes=1200, seeds=5, seed=seed)

# %% tags=["answer"]
claim(
    moved["before"].score.high < moved["after"].score.low,
    f"The score falls from {moved['after'].score:.0f} to {moved['before'].score:.0f}. After one "
    "poor try, a state now passes back the value of that try, although the agent will take the "
    "untried action there next. So the earlier steps lose their reason to lead the agent back.",
)

# %% [markdown]
r"""
**2.** Undo our first departure, so that action values start at $V^0_{h+1}$. Which actions does the
learner try at the last step of the lock?
"""

# %% tags=["solution"]
low = rq.ReversedQ(
    reading=rq.Reading(q_start="next-step")
)  # that edit, but compiled
counts = rq.watch(
    rq.Lock(), low, lambda tables: tables.N, episodes=500, every=500, seed=seed
)[-1]
visits = counts[-1].sum(axis=0)  # at the last step, over all states

# %% tags=["answer"]
claim(
    visits[1:].sum() == 0,
    f"Only action 0: the visits to the five actions are {visits.tolist()}. At the last step $Q$ "
    "starts at 0 and may only fall, so the tie never breaks. That is harmless on our lock, where "
    "any action collects the prize. It would be fatal if only one did.",
)
