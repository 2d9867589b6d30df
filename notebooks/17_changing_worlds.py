# %% [markdown]
"""
# When the world changes

**Can ReversedQ follow a world that changes, and if not, what would help?**

> **The paper claims nothing here.** Its world is the same in every episode, and it names changing
> worlds only as a further use of its ideas. It does say that resets can improve adaptability, and
> that ReversedQ keeps enough of it, but it means recovery from chance failures. We ask whether
> those remarks stretch further.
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
seeds = 6  # fewer where seeds differ little, and more where they differ most

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import reversedq as rq
from reversedq.book.charts import band, colour, panels
from reversedq.book.page import Claims, show

claim = Claims(globals(), seeds=6)

# %% [markdown]
"""
## Two changes

Take [the lock](02_environments.ipynb), and change it every 1,000 episodes without telling the
learner. We call each such stretch a **period**. Recall that the problem holds two locks, one with a
prize of 1 and one with a prize of 0.25. The first action chooses between them.

- **The prizes swap.** The lock that paid 1 now pays 0.25, and the other pays 1.
  [Mao et al. (2022)](https://arxiv.org/abs/2010.03161) test their learner in this way.
- **The combination changes.** The prizes stay, but every step of each lock needs a new action.

`world(change, seed)` lists the `Lock` of each episode, for three periods. A score is measured
against that episode's lock, so 100 means that the learner has kept up perfectly.
"""

# %% tags=["hide-input"]
H, S, A, PERIOD = 5, 4, 5, 1000
START, SINK = 0, 3
SWAP, COMBINATION, RISE = "Prizes swap", "Combination changes", "Hidden rise"
PRIZES = {  # of locks 1 and 2, in each period
    SWAP: [(0.25, 1), (1, 0.25), (0.25, 1)],
    COMBINATION: [(0.25, 1)] * 3,
    RISE: [(0.25, 0.75), (1, 0.75), (1, 0.75)],
}


class Lock:
    """The paper's lock, with these prizes and this right action for each step and state."""

    def __init__(self, prizes: tuple, keys: list, any_last: bool) -> None:
        self.prizes, self.keys, self.any_last = prizes, keys, any_last

    def outcome(self, h: int, s: int, a: int, fails: bool) -> tuple[int, float]:
        last = h == H - 1
        holds = s == START or a == self.keys[h][s] or (last and self.any_last)
        if s == SINK or not holds or (fails and not last):
            return SINK, 1 / (8 * H)
        return (
            (1 + (a > 2), 0.0) if s == START else (s, last * self.prizes[s - 1])
        )

    def step(
        self, h: int, s: int, a: int, rng: np.random.Generator
    ) -> tuple[int, float]:
        return self.outcome(h, s, a, rng.random() < 0.02)

    @cached_property
    def mdp(self) -> rq.MDP:
        rows = []
        for h, s, a, fails in np.ndindex(H, S, A, 2):
            state, reward = self.outcome(h, s, a, fails)
            rows.append((h, s, a, state, 0.02 if fails else 0.98, reward))
        return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)

    @cached_property
    def ends(self) -> tuple[float, float]:
        return rq.evaluate(self.mdp), rq.solve(self.mdp).value


@cache
def world(change: str, seed: int, any_last: bool = True) -> list[Lock]:
    rng, locks = np.random.default_rng([seed, 1]), []
    keys = rng.integers(A, size=(H, S))
    for prizes in PRIZES[change]:
        locks += [Lock(prizes, keys.tolist(), any_last)] * PERIOD
        if change == COMBINATION:
            keys = (keys + rng.integers(1, A, size=(H, S))) % A
    return locks


def scores(rewards: list[float], locks: list[Lock]) -> np.ndarray:
    """Each episode's reward, on the scale where Random is 0 and Oracle 100."""
    random, oracle = np.transpose([lock.ends for lock in locks])
    return 100 * (rewards - random) / (oracle - random)


usual = rq.Lock().draw()
np.testing.assert_allclose(
    world(SWAP, 0)[0].ends, (rq.evaluate(usual), rq.solve(usual).value)
)

# %% [markdown]
"""
`rq.run` needs a fixed world. An `rq.Agent` does not, since we play its episodes ourselves.
"""


# %%
def new_agent(
    rng: np.random.Generator, learner: object = "reversedq"
) -> rq.Agent:
    return rq.Agent(
        5, 4, 5, learner, seed=rng.integers(2**32), reward_range=(0, 1)
    )


def episode(agent: rq.Agent, lock: Lock, rng: np.random.Generator) -> float:
    states, actions, rewards, total = [0], [], [], 0.0
    for h in range(5):
        actions.append(agent.act(h, states[-1]))
        state, reward = lock.step(h, states[-1], actions[-1], rng)
        states.append(state)
        rewards.append(reward)
        total += reward
    agent.learn(states, actions, rewards, terminated=True)
    return total


def carry_on(locks: list[Lock], rng: np.random.Generator) -> list[float]:
    agent = new_agent(rng)
    return [episode(agent, lock, rng) for lock in locks]


# %% tags=["hide-input"]
CHANGES, few = [SWAP, COMBINATION], max(1, seeds // 2)


def trials(play: Callable, change: str, count: int) -> np.ndarray:
    """The score of each seed, period and episode."""
    found = []
    for seed in range(count):
        locks = world(change, seed)
        found.append(scores(play(locks, np.random.default_rng(seed)), locks))
    return np.reshape(found, (count, -1, PERIOD))


def every(length: int) -> Callable:
    """Restart on a schedule. Where a stretch meets no change, `rq.run` plays it far faster."""

    def play(locks: list[Lock], rng: np.random.Generator) -> list[float]:
        rewards = []
        for first in range(0, len(locks), length):
            part = locks[first : first + length]
            if part[0] is part[-1]:
                seed = rng.integers(2**32)
                runs = rq.run(
                    part[0].mdp, episodes=len(part), seeds=1, seed=seed, jobs=1
                )
                rewards += runs["ReversedQ"].returns[0].tolist()
            else:
                rewards += carry_on(part, rng)
        return rewards

    return play


def mean(found: np.ndarray) -> rq.Estimate:
    return rq.estimate(found.reshape(len(found), -1).mean(axis=1))


kept = {change: trials(carry_on, change, seeds) for change in CHANGES}
afresh = {change: trials(every(PERIOD), change, seeds) for change in PRIZES}

figure, axes = panels(2, height=5, sharex=True)
for ax, change in zip(axes, CHANGES, strict=True):
    for label, found, look in [
        ("Carries on", kept, {"color": colour("ReversedQ")}),
        (
            "New agent at each change",
            afresh,
            {"color": "#555555", "linestyle": "--"},
        ),
    ]:
        blocks = found[change].reshape(seeds, -1, 50).mean(axis=2)
        band(ax, np.arange(25, 3 * PERIOD, 50), blocks, label=label, **look)
    for moment in (PERIOD, 2 * PERIOD):
        ax.axvline(moment, color="black", linewidth=0.8, linestyle=":")
    ax.set(
        title=change,
        ylabel="Score",
        ylim=(-10, 105),
        xticks=range(0, 3001, PERIOD),
    )
axes[1].set_xlabel("Episode")
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
)
show(
    figure,
    f"ReversedQ's score in blocks of 50 episodes, with 95% bands over {seeds} seeds. The world "
    "changes at the dotted lines. Compare how long each curve takes to climb back.",
    alt="A new agent is back near 100 within about 200 episodes of each change. The agent that "
    "carries on stays low for hundreds of episodes, and has not recovered by the next change.",
)

# %% tags=["remove-input"]
old, new = (
    {c: mean(found[c][:, 1]) for c in CHANGES} for found in (kept, afresh)
)
claim(
    all(old[c].high < new[c].low for c in CHANGES),
    "Here experience is worse than none. In the period after the first swap, the agent that "
    f"carries on scores {old[SWAP]:.0f}, and a new agent {new[SWAP]:.0f}. "
    "After the first change of "
    f"combination, they score {old[COMBINATION]:.0f} and {new[COMBINATION]:.0f}.",
)

# %% [markdown]
r"""
## Why it fails

An agent brings two things from the old world, and either could be to blame.

- **Its values** are now wrong, and much of their optimism is spent. Perhaps nothing draws it to try
  other actions.
- **Its counts** of visits are large, so its learning rates are small. Perhaps it sees the news, and
  hardly moves.

We can tell these apart. A [saved agent](../book/api.md) is a file of plain arrays, so
we copy only the values, or only the counts, into a new agent. Then it plays the second period.
"""


# %% tags=["hide-input"]
def tables_after(
    learner: object, lock: Lock, seed: int
) -> dict[str, np.ndarray]:
    """A learner's tables, by name, after one period on this lock."""
    tables = {}

    def look(now: tuple) -> int:
        tables.update(now._asdict())
        return 0

    rq.watch(lock.mdp, learner, look, episodes=PERIOD, every=PERIOD, seed=seed)
    return tables


def second_period(
    learner: object,
    change: str,
    count: int,
    keep: Callable = bool,
    any_last: bool = True,
) -> np.ndarray:
    """Each seed's score after the first change, with the old tables whose names `keep` accepts."""
    found = []
    for seed in range(count):
        locks, rng = world(change, seed, any_last), np.random.default_rng(seed)
        tables = tables_after(learner, locks[0], seed)
        with TemporaryDirectory() as folder:
            path = Path(folder, "agent.npz")
            new_agent(rng, learner).save(path)
            with np.load(path) as file:
                arrays = dict(file) | {
                    name: tables[name] for name in filter(keep, tables)
                }
            np.savez(path, **arrays)
            agent = rq.Agent.load(path)
        locks = locks[PERIOD : 2 * PERIOD]
        found.append(
            scores([episode(agent, lock, rng) for lock in locks], locks).mean()
        )
    return np.array(found)


values, counts = (
    {c: rq.estimate(second_period("reversedq", c, few, keep)) for c in CHANGES}
    for keep in (lambda name: name != "N", lambda name: name == "N")
)
rows = {
    "Both": old,
    "Counts only": counts,
    "Values only": values,
    "Neither": new,
}
rq.Table(
    ["It keeps", *CHANGES],
    [[label, *found.values()] for label, found in rows.items()],
    f"Score in the second period, over {seeds} seeds ({few} in the middle rows)",
    digits=0,
)

# %% tags=["remove-input"]
claim(
    all(counts[c].high < 30 and values[c].low > new[c].high for c in CHANGES),
    "**The counts are to blame.** With old counts and fresh optimism, the agent scores "
    f"{counts[SWAP].mean:.0f} after the swap. With old values and no counts, it scores "
    f"{values[SWAP].mean:.0f}, which is better even than a new agent. The change of combination "
    "tells the same story.",
)

# %% [markdown]
r"""
Take an action at the last step, with 900 visits. Its [fast rate](05_algorithm.ipynb) is about
$6/900$, and its slow rate about $1/900$. Suppose that its target drops from 1 to 0.25. A fast
member then needs over 100 visits to go half of the way, and a slow member needs 900. That is only
the last step: the news must pass through four more before the choice of lock can change. In a fixed
world, small rates average the noise away. Here they treat the change as noise.

With its counts back at 0, the agent's rates are near 1 again. A visit or two then corrects a wrong
value, and the values that are still right need not be learned anew.

Line 20 of [the algorithm](05_algorithm.ipynb) is another suspect, since its `min` lets $Q$ only
fall.
"""

# %% tags=["remove-input"]
unclipped = rq.ReversedQ(reading=rq.Reading(clip="none"))
claim(
    second_period(unclipped, SWAP, 1) == second_period("reversedq", SWAP, 1),
    "It is innocent. We replayed one seed's swap without it, and got exactly the same score. "
    "The `min` only touches the action just taken, which was in the lead. If its value "
    "would rise, it stays in the lead either way.",
)

# %% [markdown]
"""
## Do RandomizedQ's resets help?

Whenever a stage ends, [RandomizedQ](05b_randomizedq.ipynb) **resets** that action's slow ensemble
to its starting value. Under our default, the slow rate starts again too. Under
[the reading](10_report.ipynb) `stated` it does not. That reading's lock also needs one more right
action, and its RandomizedQ is weak there even before any change. We run RandomizedQ under these two
readings, with its resets and without them.
"""

# %% tags=["hide-input"]
COUNTS = {("calibrated", SWAP): few + 1, ("calibrated", COMBINATION): 3 * seeds}
COUNTS |= {("stated", SWAP): seeds, ("stated", COMBINATION): few}
gain, best, rows = {}, {}, []
for reading, label in {"calibrated": "Default", "stated": "stated"}.items():
    for change in CHANGES:
        count = COUNTS[reading, change]
        having, lacking = (
            second_period(
                rq.ReversedQ(
                    backward=False, update=update, init=False, reading=reading
                ),
                change,
                count,
                any_last=reading != "stated",
            )
            for update in (False, "no-reset")
        )
        gain[reading, change] = rq.estimate(having - lacking)
        best[reading, change] = rq.estimate(having)
        name = f"{label}: {change.lower()}"
        rows.append(
            [name, count, having.mean(), lacking.mean(), gain[reading, change]]
        )
rq.Table(
    ["Reading and change", "Seeds", "With", "Without", "Gain"],
    rows,
    "RandomizedQ's score in the second period, with resets and without. Gains are paired by seed",
    digits=0,
)

# %% tags=["remove-input"]
claim(
    gain["calibrated", COMBINATION].low > 0 > gain["calibrated", SWAP].high,
    "Under the default, **resets help with one change and hurt with the other.** They gain "
    f"{gain['calibrated', COMBINATION].mean:.0f} points when the combination changes, and lose "
    f"{-gain['calibrated', SWAP].mean:.0f} when the prizes swap.",
)
claim(
    gain["stated", SWAP].high < 0 and best["stated", COMBINATION].high < 5,
    f"Under `stated` they help with neither. They lose {-gain['stated', SWAP].mean:.0f} points "
    "when the prizes swap. After a new combination, RandomizedQ stays at Random's level even with "
    "its resets.",
)

# %% [markdown]
"""
A reset is a poor tool for this job. It comes only to an action that is being taken, it leaves the
fast rate small, and it takes no notice of whether anything has changed.

## Restarts

A **restart** throws the whole agent away, and makes a new one. Mao et al.'s RestartQ-UCB restarts
on a fixed schedule, whose right length depends on how fast the world changes.
[Nonaka et al. (2025)](https://arxiv.org/abs/2510.11933) point out two costs: a schedule ignores
whether the policy still works, and a restart forgets everything. They propose restarts that adapt
their timing, and others that forget only a part.

> **What we read.** Of Mao et al., the abstract and a public copy of their code. Of Nonaka et al.,
> the abstract and the opening. The rule below is our own, and we have not run either's learner.

Here is a restart that is not told when the world changes. It adds up the reward in blocks of 20
episodes, and raises an **alarm** when a block earns under 35% of this agent's best block. If the
best earned 20, a block that earns less than 7 raises the alarm, and the agent is replaced. We
picked those two numbers from twelve pairs, on the two changes above, with seeds numbered from
1,000. Every score here is on other seeds, numbered from 0.
"""

# %%
alarms = []  # the episode at which each one came


def on_alarm(locks: list[Lock], rng: np.random.Generator) -> list[float]:
    agent, best, rewards = new_agent(rng), 0.0, []
    for first in range(0, len(locks), 20):
        block = [
            episode(agent, lock, rng) for lock in locks[first : first + 20]
        ]
        rewards += block
        best = max(best, np.sum(block))
        if np.sum(block) < 0.35 * best:
            agent, best = new_agent(rng), 0.0
            alarms.append(len(rewards))
    return rewards


# %% [markdown]
"""
Its rivals restart on a schedule. Every 1,000 episodes is exactly on time, every 250 is too often,
and every 700 is out of step with the changes.

We also add a change that no alarm of this kind can notice, a **hidden rise**. The prizes begin at
0.25 and 0.75, so the agent settles on the second lock. After one period that lock's prize rises to
1, and stays there. The agent's own rewards go on just as before.
"""

# %% tags=["hide-input"]
watchful, raised = {}, {}
for change in PRIZES:
    alarms.clear()
    watchful[change], raised[change] = (
        trials(on_alarm, change, few),
        list(alarms),
    )
# With no alarm, the watchful agent is the very one that carries on.
kept[RISE] = trials(carry_on, RISE, few) if raised[RISE] else watchful[RISE]
often, askew = (
    {c: trials(every(length), c, few) for c in PRIZES} for length in (250, 700)
)
rules = {"Never": kept, "On alarm": watchful, "Every 1,000": afresh}
rules |= {"Every 700": askew, "Every 250": often}
later = {
    rule: {c: mean(found[c][:, 1:]) for c in PRIZES}
    for rule, found in rules.items()
}
rq.Table(
    ["Restart", *PRIZES],
    [[rule, *found.values()] for rule, found in later.items()],
    f"ReversedQ's score over the second and third periods, on at least {few} seeds",
    digits=0,
)

# %% tags=["remove-input"]
alarm, timely = later["On alarm"], later["Every 1,000"]
rang = np.array(raised[SWAP] + raised[COMBINATION])
prompt = np.count_nonzero((rang > PERIOD) & ((rang - 1) % PERIOD < 40))
claim(
    all(
        timely[c].mean - 5 < alarm[c].mean
        and max(
            later[rule][c].high for rule in ("Never", "Every 700", "Every 250")
        )
        < alarm[c].low
        for c in CHANGES
    ),
    "On the first two changes, **the alarm does nearly as well as the right schedule,** and better "
    f"than either wrong one. Those runs held {4 * few} changes. It rang {len(rang)} times, and "
    f"{prompt} of those came within 40 episodes of a change. Restarting every 250 episodes spends "
    "too much time on learning the lock again. Restarting every 700 leaves an old agent in charge "
    "when each change comes.",
)
missed, found = mean(watchful[RISE][:, 1, :100]), mean(watchful[RISE][:, 2])
claim(
    not raised[RISE] and missed.mean < 80 and found.mean > 90,
    "**The hidden rise raises no alarm.** The agent goes on collecting its 0.75, and scores "
    f"{missed:.0f} over the next 100 episodes. Yet it has not quite given up the first lock. "
    "As its optimism about the second drains away, it looks in on the first again, and finds the "
    f"prize. In the third period it scores {found:.0f}. The alarm had no part in that.",
)

# %% [markdown]
"""
## The answer
"""

# %% tags=["remove-input"]
claim(
    all(
        old[c].high < new[c].low and values[c].low > old[c].high
        for c in CHANGES
    ),
    "**ReversedQ follows a change only slowly.** Its learning rates fall as its counts grow, so an "
    "old agent takes news for noise. On our locks, clearing the counts at the change is enough to "
    "cure that. It is no fault in the paper, whose world is fixed.",
)
claim(
    all(
        found.high < min(new[c].low for c in CHANGES) for found in best.values()
    ),
    "**RandomizedQ's resets are no cure.** Under neither reading do they bring it near a new "
    "ReversedQ agent.",
)
claim(
    all(alarm[c].low > later["Never"][c].high for c in CHANGES),
    "**A restart helps, and a simple alarm can time it.** Where the prizes swap, it lifts the "
    f"score from {later['Never'][SWAP].mean:.0f} to {alarm[SWAP].mean:.0f}. But an alarm hears "
    "only bad news, and ours was tuned on one lock with large, sudden changes.",
)

# %% [markdown]
r"""
## Exercises

**1.** A plain average of $n$ targets stands at 1. From now on every target is 0.25. How many more
does it take to fall to 0.625, half of the way? What if the rate were a constant 0.1?
"""

# %% [markdown] tags=["answer"]
r"""
After $m$ more, the old targets hold $n/(n + m)$ of the weight, which is a half when $m = n$. So the
average needs as long to half forget as it took to learn. At a constant rate the old weight is
$0.9^m$, which is below a half after 7 targets, whatever $n$ was. The price is that the noise is
never averaged away.
"""

# %% [markdown]
"""
**2.** Shorter blocks would notice a change sooner. With blocks of two episodes, how often would the
alarm ring in the first 1,000 episodes of a lock that never changes?
"""

# %% tags=["solution"]
steady = rq.run(rq.Lock(), "reversedq", episodes=1000, seeds=100, jobs=1)[
    "ReversedQ"
].returns
false_alarms = {}
for size in (2, 20):
    blocks = steady.reshape(100, -1, size).sum(axis=2)
    rings = blocks < 0.35 * np.maximum.accumulate(blocks, axis=1)
    false_alarms[size] = rings.any(axis=1).sum()

# %% tags=["answer"]
claim(
    false_alarms[2] > 90 and false_alarms[20] < 10,
    f"With blocks of two, it rings in {false_alarms[2]} runs of 100. With blocks of 20, it rings "
    f"in {false_alarms[20]} of them. A "
    "learner tries actions that fail, and even the right ones fail by chance. A short block cannot "
    "tell that from a change, and each false alarm throws a good agent away.",
)
