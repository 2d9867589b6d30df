# %% [markdown]
"""
# Peers

**Is ReversedQ better than the other ways to explore, and which learner should you pick?**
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
seeds = 8  # the bandit gets fifteen times as many, and the sixteen problems half as many
lock_seeds = 40

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import warnings

import numpy as np

import reversedq as rq
from reversedq.book.charts import curves, panels
from reversedq.book.listing import fenced
from reversedq.book.page import Claims, say, show
from reversedq.book.peers import CANDIDATES, planning_source, tuned, tuning_bars
from reversedq.book.study import NOISY_BANDIT, gain, late_scores

claim = Claims(globals(), seeds=8, lock_seeds=40)

# %% [markdown]
r"""
## Four other methods

The paper compares ReversedQ with RandomizedQ alone. It discusses four other methods, which we call
its **peers**. Two are model-free, as ReversedQ is.

- **RandQL** ([Tiapkin et al., 2023](https://arxiv.org/abs/2310.18186)) is the forerunner of
  RandomizedQ. It has only the fast ensemble, and stays optimistic by mixing a random share of the
  starting value into each target.
- **UCBQ** ([Jin et al., 2018](https://arxiv.org/abs/1807.03765)) has no ensemble. It is Q-learning
  at the falling rate, and adds a **bonus** to each target. The bonus shrinks as the visits $n$ add
  up, so little-tried actions look better than their rewards say.

The other two keep a **model**: they count what each action has paid, and where it has led. After
each episode they **plan**, which means working out the best policy as if the model were true.

- **UCBVI** ([Azar et al., 2017](https://arxiv.org/abs/1703.05449)) adds a bonus to each reward
  before it plans.
- **PSRL** ([Osband et al., 2013](https://arxiv.org/abs/1306.0940)) draws at random one of the
  models that fit its counts, and plans in that one.

RandQL's defaults are those of its authors' code. The other three follow
[rlberry](https://github.com/rlberry-py/rlberry-scool), a Python library of reinforcement learning
methods. The bonus of UCBQ and UCBVI is $1/\sqrt{n} + L/n$, but never over $L$, where $L$ is the
number of steps left. With 50 steps left, an action tried 100 times still gets $0.1 + 0.5$. That is
a lot, when a step pays at most 1.

## A fair race

A default can be a poor setting, so every learner gets the same chance to do better. `CANDIDATES`
holds six settings of each. For the learners with ensembles, they vary
[the settings](12_sensitivity.ipynb) $J$, $\kappa$ and $n_0$, and for RandomizedQ also $\eta$. For
UCBQ and UCBVI they scale the bonus down, as far as 0, and UCBQ may also learn backward. PSRL has no
setting to vary.

We race on the lock, the chain and `NOISY_BANDIT`, which offers a sure 0.4 or a fair coin that pays
0 or 1. On each problem, `tuned` tries all six settings and keeps the best. We then score that one
on other seeds, so that a lucky choice earns nothing.
"""

# %%
problems = {  # the environment, episodes and seeds
    "Lock": (rq.Lock(), 500, lock_seeds),
    "Chain": (rq.Chain(), 1200, seeds),
    "Bandit": (NOISY_BANDIT, 1000, 15 * seeds),
}
defaults = {
    name: six[0] for name, six in CANDIDATES.items() if "Pooled" not in name
}

chosen, before, after = {}, {}, {}
for name, (env, episodes, count) in problems.items():
    before[name] = rq.run(
        env, defaults | {"PSRL": "psrl"}, episodes=episodes, seeds=count
    )
    chosen[name] = tuned(
        env, episodes, seeds=max(1, count // 4), names=defaults
    )
    after[name] = rq.run(env, chosen[name], episodes=episodes, seeds=count)

# %% tags=["hide-input"]
figure, axes = panels(1, 3, height=3.5, sharex=True, sharey=True)
for ax, (name, (*_, count)) in zip(axes, problems.items(), strict=True):
    old, new = (
        {who: runs.score for who, runs in each[name].items()}
        for each in (before, after)
    )
    tuning_bars(ax, old, new)
    ax.axvline(
        new["ReversedQ"].mean, color="black", linewidth=0.8, linestyle=":"
    )
    ax.set(title=f"{name}, {count} seeds", xlabel="Score", xlim=(-5, 104))
axes[0].set_ylabel("Learner")
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2
)
show(
    figure,
    "Scores at the defaults and after tuning, with 95% intervals. The dotted line is tuned "
    "ReversedQ's.",
    alt="At the defaults ReversedQ leads the model-free learners on the lock and on the chain. "
    "Tuning brings UCBQ near it or past it, and takes UCBVI past it.",
)

# %% tags=["remove-input"]
PAPER = ["Lock", "Chain"]


def mean(results: rq.Results, who: str) -> str:
    return f"{results[who].score.mean:z.0f}".replace("-", "−")


claim(
    all(
        gain(before[name], "ReversedQ", rival).low > 0
        for name in PAPER
        for rival in ["RandomizedQ", "RandQL", "UCBQ"]
    ),
    "At the defaults, ReversedQ beats every other model-free learner on the paper's two problems. "
    f"On the chain it scores {mean(before['Chain'], 'ReversedQ')}, and UCBQ "
    f"{mean(before['Chain'], 'UCBQ')}. UCBQ's large bonus keeps it exploring for the whole run.",
)
claim(
    gain(after["Chain"], "ReversedQ", "UCBQ").mean < 10
    and gain(after["Lock"], "UCBQ", "ReversedQ").low > 0,
    "Tuning closes most of that gap. On the chain, tuned ReversedQ scores "
    f"{mean(after['Chain'], 'ReversedQ')} and tuned UCBQ {mean(after['Chain'], 'UCBQ')}. On the "
    f"lock UCBQ moves ahead, with {mean(after['Lock'], 'UCBQ')} to ReversedQ's "
    f"{mean(after['Lock'], 'ReversedQ')}.",
)
over_baseline = {
    name: gain(after[name], "ReversedQ", "RandomizedQ") for name in PAPER
}
claim(
    over_baseline["Lock"].low < 0 < over_baseline["Lock"].high
    and over_baseline["Chain"].low > 20,
    "Tuning also helps the paper's own baseline. On the lock, tuned RandomizedQ scores "
    f"{mean(after['Lock'], 'RandomizedQ')}, and we cannot tell it from tuned ReversedQ. On the "
    f"chain it stays far behind, at {mean(after['Chain'], 'RandomizedQ')}.",
)

# %% [markdown]
"""
## What tuning chose

It would be easy to conclude that a bonus explores as well as an ensemble does. But look at the
setting that won.
"""

# %%
for name in problems:
    print(f"{name:7}{chosen[name]['UCBQ']}")

# %% tags=["remove-input"]
RUNG_3 = rq.UCBQ(bonus=0, backward=True)
orders = {"Backward": RUNG_3, "Forward": rq.UCBQ(bonus=0)}
on_chain, on_bandit = (
    rq.run(env, orders, episodes=episodes, seeds=count)
    for env, episodes, count in (problems["Chain"], problems["Bandit"])
)
claim(
    all(chosen[name]["UCBQ"] == RUNG_3 for name in PAPER),
    "On the paper's problems, tuned UCBQ has no bonus at all, and it learns backward. We have met "
    "that learner: it is [rung 3](03_build_up.ipynb#rung-3-learn-backward) of our ladder. Its "
    "values start at the steps left, which is the paper's Init, and its order is the paper's "
    "Backward. So ReversedQ's closest rival is made of two of the paper's own three ideas.",
)
claim(
    gain(on_chain, "Backward", "Forward").low > 5,
    "That counts for those ideas. Make rung 3 learn forward, and its score on the chain falls from "
    f"{mean(on_chain, 'Backward')} to {mean(on_chain, 'Forward')}. It also counts against the "
    "ensembles, since rung 3 does without them.",
)
claim(
    on_bandit["Backward"].score.high < before["Bandit"]["ReversedQ"].score.low,
    "The ensembles are there for bad luck, which costs little on the lock and the chain. On the "
    f"noisy bandit, rung 3 scores {mean(on_bandit, 'Backward')}, and untuned ReversedQ "
    f"{mean(before['Bandit'], 'ReversedQ')}. UCBQ needs its bonus back there. You can only choose "
    "a setting for each problem like this if you can practise on the problem first.",
)

# %% [markdown]
r"""
## What a model buys

Say that you have tried an action four times. It led three times to a hall and once to a cellar,
and paid 1 in all. If the hall is worth 2 and the cellar 0, the action is worth

$$
\frac{1 + 3 \times 2 + 1 \times 0}{4} = 1.75.
$$

Now you find treasure in the cellar, which makes it worth 8. Q-learning must take the action again,
and land in the cellar again, before its value hears of that. A learner with a model still has the
counts. It puts 8 in place of 0, and gets 3.75 at once. Planning does that sum for every action,
from the last step to the first.
"""

# %% tags=["remove-input"]
claim(
    all(gain(after[name], "UCBVI", "ReversedQ").low > 0 for name in PAPER),
    "Tuned UCBVI works in this way, and beats tuned ReversedQ on both of the paper's problems. On "
    "the chain "
    f"it scores {mean(after['Chain'], 'UCBVI')}, to ReversedQ's "
    f"{mean(after['Chain'], 'ReversedQ')}.",
)

# %% [markdown]
"""
Counts bring a second gain. Every learner so far keeps separate tables for each step, so it learns
the chain 50 times over. Yet the chain's moves and rewards are the same at every step. A **pooled**
learner assumes so, and counts all steps together. It knows more than ReversedQ is told, and the
assumption is false of some problems, such as the lock.

### Two handicaps

The package has a pooled form of UCBVI, and of PSRL. But each of the two has a handicap, so neither
shows all that a model can do.

**Pooled UCBVI pools its counts, but not its bonus.** Like rlberry's, it lowers the bonus only
at the step that it visited. Here an action pays nothing 100 times at the first of two steps.
"""

# %%
agent = rq.Agent(horizon=2, states=1, actions=1, learner="ucbvi-pooled")
for _ in range(100):
    agent.learn(states=[0, 0], actions=[0], rewards=[0.0])
print("Its value at the second step:", agent.Q[1, 0, 0])

# %% [markdown]
"""
At the second step, the action still has the whole bonus of an untried one. So this learner must try
everything at every step after all.

**PSRL, pooled or not, turns each reward into a coin toss.** It records a reward of 0.6 as 1 with
chance 0.6, and otherwise as 0. That keeps its draws simple, but it adds noise where there was none.
"""

# %% tags=["remove-input"]
sure_arms = rq.MDP(np.ones((1, 2, 1)), [[0.5, 0.6]], horizon=1)
pulls = (
    rq.run(sure_arms, "psrl", episodes=1000, seeds=5 * seeds)["PSRL"].returns
    < 0.55
)
claim(
    pulls.sum(axis=1).mean() > 50,
    "Give it one arm that always pays 0.5, and one that always pays 0.6. In 1,000 episodes it "
    f"pulls the worse arm {rq.estimate(pulls.sum(axis=1)):.0f} times.",
)

# %% [markdown]
r"""
These are faults of our versions, and not of the methods. So a win over them would prove little.

## The planner

`rq.Planner` is our own learner with a model, and has neither handicap. It counts and plans as
above. What is left is how it explores, and that takes three ideas. Here "an action" means one
action in one state.

**1. An untried action is worth the most.** This is the optimism of
[the ladder's first rung](03_build_up.ipynb). A state with an untried action is valued at $L$, the
steps left, so the plan walks there and tries it.

**2. A tried action gets a bonus that fits the problem.** First we need a number for how much the
action is in **doubt**. It should fall as the action's tries $n$ add up. It should also rise while
the action is left alone, so that one that began unluckily gets another turn. We use

$$
d = \frac{1}{n} \sqrt{\frac{\text{age}}{n}}.
$$

The **age** is the learner's clock. It is the number of episodes so far, divided by the number of
actions tried, so it runs more slowly in a larger problem. After 2,000 episodes with 20 actions, the
age is 100. An action tried 100 times then has a doubt of 0.01, and one tried 4 times has 1.25.

Planning gives each tried action an estimate $q$. That can be too low for three reasons, and the
bonus is the sum of a term for each.

- *The action was unlucky:* $0.8\, \sigma \sqrt{d}$. The **noise** $\sigma$ is the standard
  deviation of an action's target, which is its reward plus the next state's value. One $\sigma$
  serves all the actions tried.
- *It has a reward not yet seen:* $2d/m$, where $m$ actions have been tried. This matters in a small
  problem, whose first few tries may show no noise at all.
- *It has a next state not yet seen:* $0.015\, c\, (L - q)\, d$. Such a state could be worth up to
  $L$. The factor $c$ is near 0 if every action has had one next state, and ½ if they have had two.

In a large problem with no chance in it, $\sigma$ is 0, $m$ is large and $c$ is near 0. All three
terms vanish, as they should: one try has shown all that there is to know.

**3. If pooled, offer a tempting action at only some steps.** The plan is fixed for a whole episode.
Say that an untried action is a walk into a wall. Pooled, it would be worth the most at every step,
and the agent would walk into the wall until the episode ended. With thousands of actions, it cannot
spend an episode on each. So the pooled planner applies the first two ideas only at some steps,
drawn at random. Those steps are more frequent for an action that has been tried more, and in a
smaller problem.

Here is the code that runs after each episode. `look_ahead` does the sum of the hall and the cellar
for every action. `N` holds the counts, in one `layer` for each step, or in just one if pooled.
The factor $c$ is `chancy`. An untried action gets $2L$ where it is offered, to put it ahead of the
tried ones, and −1 where it is not.
"""

# %% tags=["remove-input"]
say(fenced(planning_source()))

# %% [markdown]
"""
We chose its constants by experiment, and they are the same for every problem. Here it is on the
chain.
"""

# %%
chain = rq.run(
    rq.Chain(),
    ["reversedq", "planner", "planner-pooled"],
    episodes=1200,
    seeds=seeds,
)

# %% tags=["hide-input"]
show(
    curves({"chain": chain}, window=20),
    f"Three learners at their defaults, with 95% intervals over {seeds} seeds. The dotted curve "
    "is the pooled planner's.",
    alt="The pooled planner reaches 100 almost at once. The planner that is not pooled follows, "
    "and ReversedQ takes several hundred episodes longer.",
)

# %% tags=["remove-input"]
claim(
    gain(chain, "Planner", "ReversedQ").low
    > 0
    < gain(chain, "Planner-Pooled", "Planner").low,
    f"Over the whole run ReversedQ scores {mean(chain, 'ReversedQ')}. The planner assumes no more "
    f"than it does, and scores {mean(chain, 'Planner')}. Pooling takes that to "
    f"{mean(chain, 'Planner-Pooled')}.",
)

# %% [markdown]
"""
## On sixteen problems

One problem says little about the next. So we run each learner, at a single setting, on
[sixteen small problems](15_lean_q.ipynb#sixteen-problems) with costs, bandits, rare moves and early
endings among them. UCBVI is not pooled here, so it has no handicap, and we scale its bonus by 0.03.
We add LeanQ, a model-free learner of our own that has [its own chapter](15_lean_q.ipynb).

We need one number for all sixteen. The points by which a score falls short of 100 are the learner's
[regret](01_setting.ipynb), in other units. Scores of 90 and 80 fall short by 10 and 20, so the
first learner has half of the second's regret. We call that a **share** of 0.5. A shortfall counts
as at least 1, so that we never divide by 0.

Over several problems we take the geometric mean of the shares. Then a share of 0.5 on one problem
and of 2 on another come to 1, which is a draw. Square brackets give a 95% interval over the
problems, not over seeds.
"""

# %% tags=["hide-cell", "shared-suites"] mystnb={"code_prompt_show": "Show the sixteen problems"}
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import reversedq as rq

Rows = Iterator[
    tuple[float, ...]
]  # ([step,] state, action, next state, probability, reward)
END = -1


@dataclass(frozen=True)
class Drawn:
    """An environment whose transitions are listed afresh for each seed."""

    rows: Callable[[Generator, int, int, int], Rows]
    shape: tuple[int, int, int]

    def draw(self, seed: int = 0) -> rq.MDP:
        H, S, A = self.shape
        rows = list(self.rows(np.random.default_rng(seed), H, S, A))
        return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)


class Task(NamedTuple):
    env: Any  # an MDP, or something that draws one
    episodes: int
    alike: bool  # there are several steps, and they all share their dynamics


def development() -> dict[str, Task]:
    """The problems that LeanQ was developed on."""
    return {
        "Lock": Task(rq.Lock(), 500, False),
        "Chain": Task(rq.Chain(), 1200, True),
        "Grid": Task(rq.GridWorld(), 1000, True),
        "Deep Sea": Task(rq.DeepSea(), 1000, False),
        "Two arms": Task(Drawn(two_arms, (1, 1, 2)), 5000, False),
        "Frozen Lake": Task(rq.from_gymnasium("FrozenLake-v1", 30), 3000, True),
        "Tangle": Task(Drawn(random_mdp, (5, 6, 3)), 1000, True),
        "River": Task(Drawn(river, (20, 6, 2)).draw(), 1000, True),
    }


def held_out() -> dict[str, Task]:
    """The problems that played no part in LeanQ's design."""
    return {
        "Cliff": Task(rq.from_gymnasium("CliffWalking-v1", 25), 1500, True),
        "Shop": Task(Drawn(shop, (12, 9, 6)).draw(), 2000, True),
        "Machine": Task(Drawn(machine, (60, 6, 2)).draw(), 500, True),
        "Doors": Task(Drawn(doors, (15, 5, 4)), 2000, True),
        "Rare clicks": Task(Drawn(rare_clicks, (1, 1, 10)), 20000, False),
        "Shifting": Task(Drawn(shifting, (8, 8, 4)), 3000, False),
        "Offers": Task(Drawn(offers, (10, 8, 2)).draw(), 3000, False),
        "Stormy sea": Task(Drawn(stormy_sea, (8, 8, 3)), 2000, False),
    }


ABOUT = {
    "Lock": "The paper's lock",
    "Chain": "The paper's chain",
    "Grid": "Cross a slippery room to a corner that pays",
    "Deep Sea": "Only the right move at every step finds the treasure",
    "Two arms": "One arm pays 1 with chance 0.4, and the other with chance 0.6",
    "Frozen Lake": "Cross slippery ice, where a hole ends the episode",
    "Tangle": "Six states, with random moves and sure rewards",
    "River": "Drift down to a tiny reward, or swim upstream to a large one",
    "Cliff": "Walk along a cliff, where each step costs 1 and a fall 100",
    "Shop": "Order stock for a random demand, and pay for leftovers",
    "Machine": "Run a machine that costs more as it wears, or replace it",
    "Doors": "The more rarely a door opens, the better its room pays",
    "Rare clicks": "Ten arms that pay 1 with chances from 0.01 to 0.1",
    "Shifting": "Random moves and rewards, drawn anew for each step",
    "Offers": "Take the offer in hand, or wait while all offers shrink",
    "Stormy sea": "Deep Sea with moves that fail, and treasure half of the time",
}


class Share(NamedTuple):
    """A geometric mean over problems, with its 95% interval over those problems."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return "{:.2f} [{:.2f}, {:.2f}]".format(*self)


def share(problems: Iterable[rq.Results], learner: str, rival: str) -> Share:
    """A learner's regret over its rival's, where regret is 100 - score, and at least 1."""
    scores = [
        [each[who].score.mean for who in (learner, rival)] for each in problems
    ]
    ours, theirs = np.maximum(100 - np.array(scores), 1).T
    log = rq.estimate(np.log(ours / theirs))
    return Share(*np.exp([log.mean, log.low, log.high]).tolist())


def two_arms(rng: Generator, H: int, S: int, A: int) -> Rows:
    return _arms(rng.permutation([0.4, 0.6]).tolist())


def rare_clicks(rng: Generator, H: int, S: int, A: int) -> Rows:
    return _arms(rng.permutation(np.linspace(0.01, 0.1, A)).tolist())


def _arms(chances: list[float]) -> Rows:
    for a, chance in enumerate(chances):
        yield 0, a, 0, chance, 1
        yield 0, a, 0, 1 - chance, 0


def random_mdp(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s, a in product(range(S), range(A)):
        reward, successors = rng.random(), rng.choice(S, 3, replace=False)
        for successor, chance in zip(
            successors, rng.dirichlet(np.ones(3)), strict=True
        ):
            yield s, a, successor, chance, reward


def river(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s in range(S):
        yield s, 0, max(s - 1, 0), 1, 0.005 * (s == 0)
        back, stay, on = {0: (0, 0.4, 0.6), S - 1: (0.4, 0.6, 0)}.get(
            s, (0.05, 0.6, 0.35)
        )
        for move, chance in [(-1, back), (0, stay), (1, on)]:
            if chance:
                yield s, 1, s + move, chance, s == S - 1


def shop(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s, a in product(range(S), range(A)):
        stock = min(s + a, S - 1)
        for demand, chance in enumerate([0.1, 0.2, 0.3, 0.25, 0.15]):
            sold = min(stock, demand)
            cost = 2 * (a > 0) + 2 * a + 0.3 * (stock - sold)
            yield s, a, stock - sold, chance, 5 * sold - cost


def machine(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s in range(S):
        yield s, 0, s, 0.7, -(s**2)
        yield s, 0, min(s + 1, S - 1), 0.3, -(s**2)
        yield s, 1, 0, 1, -15


def doors(rng: Generator, H: int, S: int, A: int) -> Rows:
    for a, room in enumerate(rng.permutation(A) + 1):
        opens, pay = 0.4 ** (room - 1), 3.0 ** (room - A)
        yield 0, a, room, opens, 0
        yield 0, a, 0, 1 - opens, 0
        stays = rng.integers(A)
        for b in range(A):
            yield room, b, room * (b == stays), 1, pay * (b == stays)


def shifting(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s, a in product(range(H), range(S), range(A)):
        pays, successors = rng.beta(0.5, 1.5), rng.choice(S, 2, replace=False)
        for successor, chance in zip(
            successors, rng.dirichlet(np.ones(2)), strict=True
        ):
            yield h, s, a, successor, chance * pays, 1
            yield h, s, a, successor, chance * (1 - pays), 0


def offers(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s in product(range(H), range(S)):
        yield h, s, 0, END, 1, 0.01 * s * 0.97**h
        for offer in range(S):
            yield h, s, 1, offer, 1 / S, 0


def stormy_sea(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s in product(range(H), range(S)):
        right, back = rng.integers(A), max(s - 1, 0)
        for a in range(A):
            if a != right:
                yield h, s, a, back, 1, 0.01 / H
            elif s == S - 1:
                yield h, s, a, s, 0.5, 1
                yield h, s, a, s, 0.5, 0
            else:
                yield h, s, a, s + 1, 0.9, 0
                yield h, s, a, back, 0.1, 0


# %% tags=["hide-input"]
learners = {
    "ReversedQ": "reversedq",
    "Rung 3": RUNG_3,
    "LeanQ": "leanq",
    "UCBVI": rq.UCBVI(bonus=0.03),
    "Planner": "planner",
}
tasks, found = development() | held_out(), {}
for name, (env, episodes, alike) in tasks.items():
    count = max(2, seeds // 2) * (5 if env.shape[0] == 1 else 1)
    pooled = {"Planner-Pooled": "planner-pooled"} if alike else {}
    found[name] = rq.run(env, learners | pooled, episodes=episodes, seeds=count)

shares = {
    who: share(found.values(), who, "ReversedQ") for who in list(learners)[1:]
}
rq.Table(
    ["Learner", "Share"],
    [[who, str(each)] for who, each in shares.items()],
    "Regret as a share of ReversedQ's. Lower is better",
)

# %% tags=["remove-input"]
same = [found[name] for name, task in tasks.items() if task.alike]
others = [found[name] for name, task in tasks.items() if not task.alike]
over_lean, where_unlike = (
    share(some, "Planner", "LeanQ") for some in (found.values(), others)
)
pooling = share(same, "Planner-Pooled", "Planner")
claim(
    shares["Planner"].high < 1
    and shares["Rung 3"].low < 1 < shares["Rung 3"].high,
    "The planner is clearly ahead of ReversedQ. Rung 3's interval includes 1, so these problems "
    "cannot tell it from ReversedQ.",
)
claim(
    over_lean.high < 1 < where_unlike.high,
    f"The planner also leads LeanQ, with {over_lean} of its regret. But on the {len(others)} "
    f"problems whose steps differ, or that have only one, the share is {where_unlike}. So there we "
    "cannot tell the two apart.",
)
claim(
    pooling.high < 1,
    f"On the other {len(same)} problems all steps are alike. There the pooled planner has "
    f"{pooling} of the regret of the planner that is not pooled.",
)

# %% [markdown]
"""
We shaped the planner on these problems among others, so these figures flatter it. For a fairer
test, we set fourteen other problems aside before we began. [The manual](../book/planner.md)
compares the pooled planner with pooled LeanQ on those. On one of them, the planner does no better
than Random.

### What it costs, and where it fails

A step of ReversedQ does the same work however many states there are. The planner goes through every
step, state and action after each episode. So its time grows with the size of the problem.

It can also give up on a rare move too soon. In the problem called Doors, the best room is
behind a door that opens about once in 16 tries.
"""

# %% tags=["remove-input"]
env, episodes, _ = tasks["Doors"]
at_doors = rq.run(env, "planner-pooled", episodes=episodes, seeds=3 * seeds)[
    "Planner-Pooled"
]
missed = np.count_nonzero(late_scores(at_doors, episodes // 4) < 75)
claim(
    missed > 0,
    f"After {episodes:,} episodes, the pooled planner is still settling for a lesser room in "
    f"{missed} seeds of {3 * seeds}. Its doubt does grow, but slowly.",
)

# %% [markdown]
"""
## Which learner to pick

| If | Pick |
| --- | --- |
| The moves and rewards are the same at every step | `planner-pooled` |
| They differ from step to step, or you are not sure | `planner` |
| You want no model, or planning takes too long | `leanq` |
| You are studying the paper | `reversedq`, beside `randomizedq` |

Steps are alike in most Gymnasium problems, and in any table that has no column for the step. If you
run a pooled learner on an MDP whose steps differ, you get a warning.

There is also a `leanq-pooled`, which we do not recommend. It has
[two faults](15_lean_q.ipynb#pooling-and-why-not-to-use-it). It can repeat one untried action for a
whole episode, and it can stay stuck on a poor policy after bad luck.

## The answer

At the usual settings, ReversedQ beats RandomizedQ, RandQL and UCBQ on the paper's problems. Once
all are tuned, its lead on the lock is gone. Tuned UCBQ passes it there, and comes close on the
chain, but only by taking up two of the paper's own ideas.

A learner with a model can make more of the same episodes than any of these. So if your
problem fits in a table, start with the planner, and pool it if its steps are alike.

## Exercises

**1.** By hand: an action has been tried 4 times, and the age is 64. The noise is 0.5, and 20
actions have been tried. Leaving out the last term, what is its bonus? What is it at 16 tries?
"""

# %% [markdown] tags=["answer"]
r"""
At 4 tries the doubt is $\frac14 \sqrt{64/4} = 1$, so the bonus is $0.8 \times 0.5 + 2/20 = 0.5$. At
16 tries the doubt is ⅛, and the bonus is about $0.14 + 0.01 = 0.15$. The term for a reward not yet
seen fades much faster than the term for bad luck.
"""

# %% [markdown]
"""
**2.** What happens if you pool the planner on the lock?
"""

# %% tags=["solution"]
with warnings.catch_warnings(record=True, action="always") as caught:
    lock = rq.run(
        rq.Lock(), ["planner", "planner-pooled"], episodes=500, seeds=seeds
    )

# %% tags=["answer"]
claim(
    caught
    and lock["Planner-Pooled"].score.high < lock["Planner"].score.low / 2,
    f"Its score falls from {mean(lock, 'Planner')} to {mean(lock, 'Planner-Pooled')}. The lock's "
    "right action differs from step to step, and pooled counts average that away. You are warned: "
    f"“{caught[0].message}.”",
)
