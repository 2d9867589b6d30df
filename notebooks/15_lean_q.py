# %% [markdown]
"""
# LeanQ, a last rung of our own

**Can a model-free learner, with one setting for every problem, beat ReversedQ and not get stuck?**

> **This chapter is ours.** LeanQ is not in the paper, and we have proved nothing about it. It is a
> side result, and the rest of the book does not rest on it.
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
seeds = 10  # more on the cheapest problems, and fewer for the slowest runs

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import numpy as np

import reversedq as rq
from reversedq.book.charts import colour, intervals, panels
from reversedq.book.page import Claims, say, show
from reversedq.book.study import NOISY_BANDIT

claim = Claims(globals(), seeds=10)

# %% [markdown]
r"""
[The first ladder](03_build_up.ipynb) put optimism inside the values, and that left two faults. Old
targets hold old optimism, so it takes a fast rate to wash it out, and a fast rate forgets the data
too. And once the optimism is gone, nothing brings back an unlucky action.

LeanQ keeps what it knows apart from what it hopes. It has no ensembles and draws no random numbers.
It acts on a sum of three parts, which we add one at a time:

$$
Q = \text{value} + \text{hope} + \text{bonus}.
$$

## A room with three boxes

One tiny problem will show most of the ideas. At a door, actions 0 and 1 walk away with 0.5, and
action 2 enters a room. There the agent opens one of three boxes. The first two are empty, and the
third holds 1. Later on, the door will sometimes jam.
"""


# %%
def boxes(jam: float = 0.0) -> rq.MDP:
    door, room, end = 0, 1, -1
    rows = [  # state, action, next state, probability, reward
        (door, 0, end, 1, 0.5),
        (door, 1, end, 1, 0.5),
        (door, 2, room, 1 - jam, 0),
        (door, 2, end, jam, 0),
        (room, 0, end, 1, 0),
        (room, 1, end, 1, 0),
        (room, 2, end, 1, 1),
    ]
    return rq.MDP.from_transitions(rows, horizon=2, states=2, actions=3)


def first_rewards(learner: type) -> np.ndarray:
    (runs,) = rq.run(boxes(), learner, episodes=8, seeds=1).values()
    print("Rewards in episodes 1 to 8:")
    print(*runs.returns[0])
    return runs.returns[0]


# %% [markdown]
r"""
## Start: values alone

Try each action once, and after that take the best. An action's **value** is an average of its
targets $r + V(s')$, and a state's value $V$ is that of its best tried action. None of these holds
any optimism. So there is none to wash out, and the rate can be slower than the first ladder's.
With $L$ steps left and $n$ earlier tries, it is

$$
\frac{\sqrt{L}}{\sqrt{L} + n}.
$$

As before, we learn backward. `update` takes in one step, and `rank` then works out $Q$ and $V$ for
that state.
"""

# %%
from math import sqrt


class Values:
    def __init__(
        self, H: int, S: int, A: int, rng: np.random.Generator
    ) -> None:
        self.H = H
        self.Q = np.full((H, S, A), np.inf)  # so untried actions go first
        self.N = np.zeros((H, S, A), int)  # tries
        self.average = np.zeros((H, S, A))
        self.V = np.zeros(
            (H + 1, S + 1)
        )  # the extra row and column: the episode is over
        self.start()

    def start(self) -> None:
        """Later rungs set up their tables here."""

    def act(self, h: int, s: int) -> int:
        return self.Q[h, s].argmax()

    def learn(
        self, states: list, actions: list, rewards: list, terminated: bool
    ) -> None:
        for h in reversed(range(len(actions))):
            s, a, pace = states[h], actions[h], sqrt(self.H - h)
            self.update(
                h,
                s,
                a,
                rewards[h],
                states[h + 1],
                pace / (pace + self.N[h, s, a]),
            )
            self.N[h, s, a] += 1
            self.rank(h, s, self.N[h, s].nonzero()[0].tolist())

    def update(
        self, h: int, s: int, a: int, r: float, s_next: int, rate: float
    ) -> None:
        self.average[h, s, a] += rate * (
            r + self.V[h + 1, s_next] - self.average[h, s, a]
        )

    def value(self, h: int, s: int, a: int) -> float:
        return self.average[h, s, a]

    def rank(self, h: int, s: int, tried: list) -> None:
        for a in tried:
            self.Q[h, s, a] = self.value(h, s, a)
        self.V[h, s] = max(self.Q[h, s, a] for a in tried)


earned = {"Values": first_rewards(Values)}

# %% tags=["remove-input"]
claim(
    earned["Values"].tolist() == [0.5, 0.5, 0, *[0.5] * 5],
    "It enters the room in episode 3, and opens an empty box. Entering is then worth 0, so it "
    "never goes back. Two boxes are still shut, but nothing at the door says so.",
)

# %% [markdown]
r"""
## Rung 1: hope that travels back

The news that a state has something untried must reach the steps before it. We carry that news in a
table $U$ of its own, and call it **hope**.

- A value's **headroom** is $L$ minus that value: the most that it could still gain.
- A state with an untried action hopes for at least 0.7 of its headroom.
- An action's hope is the $U$ that it last led to, and never more than its own headroom.
- A state passes on the hope of its actions. Take the one whose value and hope add up to most.
  The state's $U$ is the amount by which that sum exceeds $V$.

Hope is replaced, not averaged, so it goes as soon as the last action has been tried.
[O'Donoghue et al. (2018)](https://arxiv.org/abs/1709.05380) also pass uncertainty back apart from
value.
"""


# %%
class Hope(Values):
    def start(self) -> None:
        self.U = np.zeros_like(self.V)  # each state's hope
        self.seen = np.zeros_like(
            self.average
        )  # the hope that each action last led to

    def update(
        self, h: int, s: int, a: int, r: float, s_next: int, rate: float
    ) -> None:
        super().update(h, s, a, r, s_next, rate)
        self.seen[h, s, a] = self.U[h + 1, s_next]

    def hope(self, h: int, s: int, a: int, headroom: float) -> float:
        return self.seen[h, s, a]

    def rank(self, h: int, s: int, tried: list) -> None:
        super().rank(h, s, tried)
        for a in tried:
            headroom = self.H - h - self.Q[h, s, a]
            self.Q[h, s, a] += min(self.hope(h, s, a, headroom), headroom)
        self.U[h, s] = max(self.Q[h, s, a] for a in tried) - self.V[h, s]
        if len(tried) < len(self.Q[h, s]):
            self.U[h, s] = max(self.U[h, s], 0.7 * (self.H - h - self.V[h, s]))


earned["Hope"] = first_rewards(Hope)

# %% tags=["remove-input"]
fifth = sqrt(2) / (sqrt(2) + 2)
claim(
    earned["Hope"].tolist() == [0.5, 0.5, 0, 0, 1, 0.5, 0.5, 0.5],
    "After episode 3 the room has a value of 0 and one step left, so it hopes for 0.7. That beats "
    "the 0.5 for walking away. The agent goes back twice, and finds the prize in episode 5.\n\n"
    "Then it walks away for good. The three targets for entering were 0, 0 and 1, and the last "
    rf"came in at the rate $\sqrt{{2}}/(\sqrt{{2}} + 2) = {fifth:.2f}$. So entering is valued at "
    f"{fifth:.2f}, and no hope is left. The first two targets are **stale**: they hold a value "
    "that the room no longer has.",
)

# %% [markdown]
r"""
## Rung 2: the usual next state

We can stop a target from going stale. Do not average in the next state's value, but remember which
state it was, and look its value up when it is needed. To do that for every next state would be to
keep a model. LeanQ does it for just one, the action's **usual** next state:

$$
\text{value} = \text{average} + w \, V(\text{usual}).
$$

Here $w$ is not a rate. It is the usual state's **weight**: the part of all the targets' weight that
came from that state. If that part is 0.8 and the state's value rises by 1, the action's value rises
by 0.8 with no new try. The average holds everything else: the rewards, and the old values of other
next states. Hope is looked up in the same way. This is close to the *small backup* of
[van Seijen and Sutton (2013)](https://arxiv.org/abs/1301.2343).

The usual state can be replaced. Suppose that $w = 0.4$, and the action leads somewhere else. At a
rate of 0.5, the new target gets the weight 0.5, and $w$ shrinks to 0.2. The new state is now the
heavier, so it becomes the usual one, and the old one's value joins the average. At a rate of 0.1,
the weights would be 0.1 and 0.36, and the old one would stay.
"""


# %%
class Usual(Hope):
    def start(self) -> None:
        super().start()
        self.usual, self.weight = (
            np.zeros_like(self.N),
            np.zeros_like(self.average),
        )

    def value(self, h: int, s: int, a: int) -> float:
        return (
            self.average[h, s, a]
            + self.weight[h, s, a] * self.V[h + 1, self.usual[h, s, a]]
        )

    def hope(self, h: int, s: int, a: int, headroom: float) -> float:
        w = self.weight[h, s, a]
        return (
            w * self.U[h + 1, self.usual[h, s, a]]
            + (1 - w) * self.seen[h, s, a]
        )

    def update(
        self, h: int, s: int, a: int, r: float, s_next: int, rate: float
    ) -> None:
        at, old = (h, s, a), self.usual[h, s, a]
        if (
            s_next != old and rate > (1 - rate) * self.weight[at]
        ):  # replace the usual state
            self.average[at] += self.weight[at] * self.V[h + 1, old]
            self.usual[at], self.weight[at], self.seen[at] = (
                s_next,
                0,
                self.U[h + 1, old],
            )
        if (
            s_next == self.usual[at]
        ):  # leave its value out, to be looked up later
            self.average[at] += rate * (r - self.average[at])
            self.weight[at] += rate * (1 - self.weight[at])
        else:
            super().update(h, s, a, r, s_next, rate)
            self.weight[at] -= rate * self.weight[at]


earned["Usual"] = first_rewards(Usual)

# %% tags=["remove-input"]
claim(
    earned["Usual"].tolist() == [0.5, 0.5, 0, 0, 1, 1, 1, 1],
    "Entering has always paid 0 and led to the room, so its average is 0 and $w = 1$. In episode 5 "
    r"the room's value becomes 1. Entering is at once worth $0 + 1 \times 1 = 1$, and the agent "
    "takes the prize from then on.",
)

# %% [markdown]
r"""
## Rung 3: doubt that grows

Now let the door jam one time in five. Entering is worth 0.8, which is still the best. But if the
first try jams, the agent sees no room and has no hope, so it never tries again. A jam on
another early try can do the same.

A few tries may all have been unlucky. So after $n$ tries, an action's hope is at least its
**doubt**, which is $\text{headroom}/(32 n^2)$. That is small, so we multiply all hope by the
learner's **age**. The age starts at 1, and rises by 1 each time that as many episodes have been
played as $Q$ has entries. A neglected action's $n$ stands still while the age rises, so in time it
gets another try. [The planner](13_peers.ipynb) has a doubt and an age for the same purpose, but
with other formulas.

After that one jam the headroom is 2, and the doubt is $2/32$. At an age of 8, that matches the 0.5
for walking away. This $Q$ has 12 entries, so the wait is $7 \times 12 = 84$ episodes.
"""


# %%
class Doubt(Usual):
    age = 1.0

    def hope(self, h: int, s: int, a: int, headroom: float) -> float:
        doubt = headroom / (32 * self.N[h, s, a] ** 2)
        return self.age * max(super().hope(h, s, a, headroom), doubt)

    def rank(self, h: int, s: int, tried: list) -> None:
        super().rank(h, s, tried)
        self.U[h, s] /= (
            self.age
        )  # `hope` multiplies it by the age at that later time

    def learn(
        self, states: list, actions: list, rewards: list, terminated: bool
    ) -> None:
        super().learn(states, actions, rewards, terminated)
        self.age += 1 / self.Q.size


jammed = rq.run(
    boxes(jam=0.2), [Usual, Doubt], episodes=500, seeds=4 * seeds, jobs=1
)

# %% tags=["remove-input"]
gave_up = {
    label: np.count_nonzero((runs.returns[:, -100:] == 0.5).mean(axis=1) > 0.5)
    for label, runs in jammed.items()
}
claim(
    gave_up["Doubt"] < gave_up["Usual"] / 2,
    f"After 500 episodes without doubt, {gave_up['Usual']} seeds of {4 * seeds} mostly walk away. "
    f"With doubt, {gave_up['Doubt']} do, and their doubt is still growing.",
)

# %% [markdown]
r"""
## Rung 4: a bonus that fits the noise

Doubt falls as $1/n^2$, which is far faster than the error of an average falls. Take `NOISY_BANDIT`,
whose arms are a sure 0.4 and a fair coin. Suppose that the coin has paid 3 times in 10. Its value
of 0.3 is then 0.1 behind the sure arm's, and its doubt is only $0.7/3200$. That makes up the 0.1 at
an age of about 460. This bandit's $Q$ has four entries, so the coin waits some 1,800 episodes for
its next toss.

So we add a **bonus**, in proportion to the likely error of the average:

$$
\text{bonus} = 0.4 \, \frac{\sigma}{\sqrt{n}} \left(\frac{t}{n}\right)^{1/4}.
$$

Here $\sigma$ is the typical distance of a target from its value at this step, so a world with no
noise pays no bonus. Each distance counts with the weight $1/n$, so that a much-used action does not
drown out the others.

The state has had $t$ visits, so the last factor favours a neglected action. With $\sigma = 0.5$ and
$t = 200$, that coin's bonus is 0.13. That makes up the 0.1, and earns it another toss.
[Azar et al. (2017)](https://arxiv.org/abs/1703.05449) also fit a bonus to the noise. Ours only
ranks the actions, and is never passed back.
"""


# %%
class Bonus(Doubt):
    def start(self) -> None:
        super().start()
        self.squares, self.total = np.zeros(
            (2, self.H)
        )  # of the errors, and of their weights

    def update(
        self, h: int, s: int, a: int, r: float, s_next: int, rate: float
    ) -> None:
        error, n = (
            r + self.V[h + 1, s_next] - self.value(h, s, a),
            self.N[h, s, a],
        )
        if n > 0 and abs(error) > 1e-9:
            self.squares[h] += error**2 / n
            self.total[h] += 1 / n
        super().update(h, s, a, r, s_next, rate)

    def rank(self, h: int, s: int, tried: list) -> None:
        super().rank(h, s, tried)
        variance, visits = (
            self.squares[h] / max(self.total[h], 1),
            self.N[h, s].sum(),
        )
        for a in tried:
            n = self.N[h, s, a]
            self.Q[h, s, a] += 0.4 * sqrt(variance / n * sqrt(visits / n))


noisy = rq.run(
    NOISY_BANDIT, [Doubt, Bonus], episodes=300, seeds=6 * seeds, jobs=1
)

# %% tags=["remove-input"]
gain = rq.estimate(noisy["Bonus"].scores - noisy["Doubt"].scores)
claim(
    gain.low > 0,
    "Over 300 episodes of the bandit, the bonus lifts the score from "
    f"{noisy['Doubt'].score.mean:z.0f} to {noisy['Bonus'].score.mean:z.0f}. ".replace(
        "-", "−"
    )
    + f"Paired over {6 * seeds} seeds, that is a gain of {gain:.0f}.",
)

# %% [markdown]
"""
That is the whole of LeanQ. The package has the same rule in one compiled loop, as `"leanq"`, which
also rescales rewards and skips actions that are not allowed. We run the two side by side.
"""

# %%
same = []
for env in [
    boxes(jam=0.2),
    NOISY_BANDIT,
    rq.Lock(),
    rq.Chain(states=5, horizon=8),
]:
    both = rq.run(env, [Bonus, "leanq"], episodes=300, seeds=2, jobs=1)
    same.append(
        np.allclose(
            both["Bonus"].returns, both["LeanQ"].returns, rtol=0, atol=1e-12
        )
    )

# %% tags=["remove-input"]
tables = {
    who: rq.watch(boxes(), who, len, episodes=1)[0]
    for who in ("leanq", "reversedq")
}
claim(
    all(same),
    "On all four problems, they earn the same reward in every episode.",
)
claim(
    tables["leanq"] > tables["reversedq"],
    f"Despite its name, LeanQ is not simpler than ReversedQ. It has {tables['leanq']} tables to "
    f"ReversedQ's {tables['reversedq']}, and three constants that we fitted: 0.7, 32 and 0.4.",
)

# %% [markdown]
"""
<a href="../book/playground.html?preset=lean">Watch it race ReversedQ in the playground</a>.

## Sixteen problems

A problem built to show an idea cannot test it. We chose LeanQ's design and constants on eight
**development** problems, some twenty variations and the noisy bandit, with seeds numbered from
10,000. Eight **held-out** problems were fixed beforehand. No choice rests on them, though we ran
them before one last change as well as after. Every score here is on other seeds, numbered from 0.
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


# %% tags=["remove-input"]
suites = {"Development": development(), "Held out": held_out()}
for title, suite in suites.items():
    lines = [f"| {name} | {ABOUT[name]} |" for name in suite]
    say("\n".join([f"| {title} | What it is |", "| --- | --- |", *lines]))

# %% tags=["hide-input"]
BOTH, few = ["ReversedQ", "LeanQ"], max(1, seeds // 3)
tasks = suites["Development"] | suites["Held out"]
counts = {"Lock": 3 * seeds, "Two arms": 10 * seeds, "Rare clicks": 3 * seeds}
results = {
    name: rq.run(env, BOTH, episodes=episodes, seeds=counts.get(name, seeds))
    for name, (env, episodes, _) in tasks.items()
}

figure, axes = panels(1, 2, height=4, sharex=True)
for ax, (title, suite) in zip(axes, suites.items(), strict=True):
    for who, marker, shift in zip(BOTH, "so", (-0.18, 0.18), strict=True):
        each = {name: results[name][who].score for name in suite}
        intervals(
            ax,
            each,
            shift,
            color=colour(who),
            marker=marker,
            markersize=5,
            label=who,
        )
    for row in range(0, len(suite), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="#F2F2F2", zorder=0)
    ax.set(title=title, xlabel="Score", ylabel="Problem", xlim=(0, 105))
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
)
show(
    figure,
    f"Both learners at their defaults, with 95% intervals over at least {seeds} seeds.",
    alt="LeanQ is ahead of ReversedQ on most of the sixteen problems, and near it on the rest.",
)

# %% [markdown]
"""
We sum this up by a share of regret, as [the peers' chapter](13_peers.ipynb) does. A share of 0.5
means that LeanQ typically falls half as far short of 100 as ReversedQ does. The square brackets are
a 95% interval over the problems, not over seeds.
"""

# %% tags=["remove-input"]
tried, fresh = (
    share([results[name] for name in suite], "LeanQ", "ReversedQ")
    for suite in suites.values()
)
ahead = sum(
    each["LeanQ"].score.mean > each["ReversedQ"].score.mean
    for each in results.values()
)
claim(
    tried.high < 1 and fresh.high < 1,
    f"LeanQ has the higher mean on {ahead} of the {len(results)}. Its share of ReversedQ's regret "
    f"is {tried} on the development problems, and {fresh} on the held-out ones. Both intervals "
    "lie below 1, so it is ahead. But each rests on only eight problems, so they are wide.",
)

# %% [markdown]
"""
## The long run

ReversedQ [can settle on a wrong policy](14_regret.ipynb), which is what doubt is meant to prevent.
So we run both learners for 20,000 episodes of the noisy bandit. A seed is **stuck** if it takes the
worse arm in most of its last 1,000.
"""

# %% tags=["remove-input"]
long = rq.run(NOISY_BANDIT, BOTH, episodes=20_000, seeds=5 * seeds)
stuck = {
    who: np.count_nonzero((runs.returns[:, -1000:] == 0.4).mean(axis=1) > 0.5)
    for who, runs in long.items()
}
claim(
    stuck["LeanQ"] == 0 < stuck["ReversedQ"],
    f"ReversedQ ends stuck in {stuck['ReversedQ']} seeds of {5 * seeds}, and LeanQ in none. "
    "That is evidence from one problem, and not a proof.",
)

# %% [markdown]
"""
## Where it loses

Here are two problems from outside the sixteen, picked because LeanQ is behind on them.

- **Thirty actions**, for 3,000 episodes. There are five states and five steps. Each action can lead
  anywhere, and has its own chance of paying 1.
- **Forest**, for 20,000 episodes of 40 steps. Cut the trees for a little, or let them grow old for
  a lot, at the risk of fire.
"""


# %% tags=["hide-input"]
def thirty(rng: np.random.Generator, H: int, S: int, A: int) -> object:
    for s, a in np.ndindex(S, A):
        pays = rng.beta(2, 2)
        for successor, chance in enumerate(rng.dirichlet(np.ones(S))):
            yield s, a, successor, chance * pays, 1
            yield s, a, successor, chance * (1 - pays), 0


def forest(rng: np.random.Generator, H: int, S: int, A: int) -> object:
    for s in range(S):
        yield s, 0, min(s + 1, S - 1), 0.9, 40 * (s == S - 1)
        yield s, 0, 0, 0.1, 40 * (s == S - 1)
        yield s, 1, 0, 1, {0: 0, S - 1: 20}.get(s, 1)


hard = {
    "Thirty actions": rq.run(
        Drawn(thirty, (5, 5, 30)), BOTH, episodes=3000, seeds=seeds
    ),
    "Forest": rq.run(
        Drawn(forest, (40, 10, 2)), BOTH, episodes=20_000, seeds=2 * few
    ),
}
behind = {
    name: rq.estimate(each["ReversedQ"].scores - each["LeanQ"].scores)
    for name, each in hard.items()
}
rq.Table(
    ["Problem", *BOTH, "Behind by"],
    [
        [name, *(hard[name][who].score.mean for who in BOTH), behind[name]]
        for name in hard
    ],
    f"Scores, and their difference paired over {seeds} and {2 * few} seeds",
    digits=1,
)

# %% [markdown]
"""
A learner with a model is another matter. [The peers' chapter](13_peers.ipynb) shows how much more
one can make of the same episodes.

## Pooling, and why not to use it

Many problems have the same rules at every step. `"leanq-pooled"` assumes so, and teaches each
transition to all $H$ steps.
"""

# %% tags=["hide-input"]
pooled = [
    rq.run(
        env,
        ["LeanQ", "LeanQ-Pooled"],
        episodes=episodes,
        seeds=max(1, seeds // 5),
    )
    for env, episodes, alike in tasks.values()
    if alike
]
helped = share(pooled, "LeanQ-Pooled", "LeanQ")
taxi = rq.run(
    rq.from_gymnasium("Taxi-v4", 50),
    ["LeanQ", "LeanQ-Pooled"],
    episodes=1000,
    seeds=few,
)
long_river = Drawn(river, (50, 12, 2)).draw()
swims = rq.run(long_river, "LeanQ-Pooled", episodes=1000, seeds=2 * seeds)[
    "LeanQ-Pooled"
]
sunk = np.count_nonzero(swims.scale(swims.returns[:, -100:].mean(axis=1)) < 10)

# %% tags=["remove-input"]
claim(
    helped.high < 1,
    f"That often helps. On the {len(pooled)} of our problems whose steps are alike, pooled LeanQ "
    f"has {helped} of plain LeanQ's regret. But it has two faults.",
)
claim(
    taxi["LeanQ-Pooled"].score.high < 0 < taxi["LeanQ"].score.low,
    "**It can waste a whole episode on one action.** An untried action comes first at every step, "
    "and the tables change only when the episode ends. If that action leaves the state as it was, "
    "the agent repeats it to the end. In Gymnasium's Taxi, many actions do that, and some are "
    "fined. Over 1,000 episodes of 50 steps, pooled LeanQ scores "
    + f"{taxi['LeanQ-Pooled'].score:.0f}".replace("-", "−")
    + f", which is below Random. Plain LeanQ scores {taxi['LeanQ'].score:.0f}.",
)
claim(
    sunk > 0,
    "**It can get stuck.** Take a longer River, of 12 states and 50 steps. In the last 100 of "
    f"1,000 episodes, {sunk} of its {2 * seeds} seeds still score under 10.",
)

# %% [markdown]
"""
So we do not recommend it. Where steps are alike, see
[which learner to pick](13_peers.ipynb#which-learner-to-pick).

## The answer
"""

# %% tags=["remove-input"]
claim(
    fresh.high < 1 and all(found.low > 0 for found in behind.values()),
    "**On most of our problems, yes.** On those that played no part in its design, its share of "
    f"ReversedQ's regret is {fresh}. That makes it our pick among model-free learners. It is not "
    "always ahead: it is clearly behind with thirty actions, and on a long run of the forest.",
)
claim(
    stuck["LeanQ"] == 0 < sunk,
    "**Unpooled, it recovered from bad luck in every long run of the bandit.** Pooled, it can stay "
    "stuck.",
)

# %% [markdown]
"""
## Exercises

**1.** `agent.policy` follows $Q$, with its hope and its bonus. `agent.best_policy` follows the
values alone. Train LeanQ for 1,000 episodes on Frozen Lake. Which policy would you take away?
"""

# %% tags=["solution"]
lake = rq.from_gymnasium("FrozenLake-v1", 30)
random, oracle = rq.evaluate(lake), rq.solve(lake).value
worth = []
for seed in range(max(1, seeds // 3)):
    agent = rq.Agent.for_env(lake, learner="leanq", seed=seed)
    agent.train(lake, 1000, progress=False)
    worth.append(
        [
            rq.evaluate(lake, policy)
            for policy in (agent.policy, agent.best_policy)
        ]
    )
exploring, best = 100 * (np.mean(worth, axis=0) - random) / (oracle - random)

# %% tags=["answer"]
claim(
    best > exploring + 20,
    f"`best_policy`. On average over {len(worth)} seeds it scores {best:.0f}, and `policy` scores "
    f"{exploring:.0f}. The agent is still drawn to whatever it has not tried, and on the lake much "
    "of that leads into a hole.",
)

# %% [markdown]
r"""
**2.** Two arms pay a sure 0.5 and a sure 0.3. About how often does LeanQ take the worse one in
$K$ episodes?
"""

# %% tags=["solution"]
sure = rq.MDP.from_transitions(
    [(0, 0, 0, 1, 0.5), (0, 1, 0, 1, 0.3)], horizon=1, states=1, actions=2
)
K = 100_000
taken = rq.watch(
    sure, "leanq", lambda tables: tables.N[0, 0, 1], episodes=K, every=K
)[-1]

# %% tags=["answer"]
expected = np.sqrt(K / 2 * 0.7 / (32 * 0.2))
claim(
    abs(taken - expected) < 2,
    "There is no noise, so there is no bonus. The age is about $K/2$, and the worse arm's headroom "
    "is $1 - 0.3 = 0.7$. So LeanQ tries that arm "
    r"again whenever $\frac{K}{2} \cdot \frac{0.7}{32 n^2}$ exceeds the difference of 0.2. For "
    f"{K:,} episodes that gives {expected:.0f}, and a run takes it {taken} times. So doubt costs "
    r"regret of order $\sqrt{K}$, even where there is nothing to doubt.",
)
