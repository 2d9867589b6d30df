# %% [markdown]
"""
# Your own problem

**How do you get from a problem of yours to a policy?**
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
seeds = 10

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import tempfile
import warnings
from pathlib import Path

import numpy as np

import reversedq as rq
from reversedq.book.charts import panels
from reversedq.book.page import Claims, say, show

claim = Claims(globals(), seeds=10)
warnings.showwarning = lambda message, *_, **__: say(
    f"> **Warning**\n>\n> {message}."
)

# %% [markdown]
"""
## The file

A farm sells vegetable boxes by subscription. Each month it can leave a customer alone, or spend
something to keep them. What should it do over a year?

The figures are made up, but the file is as a spreadsheet would save it: with a title, semicolons,
percentages and a decimal comma. Each row is one thing that can happen. `Path` and `tempfile` are
Python's own, and put the file in a scratch folder.
"""

# %%
scratch = tempfile.TemporaryDirectory()
file = Path(scratch.name, "boxes.csv")
text = """What a customer does in a month

State;Action;Next state;Chance;Profit
new;nothing;regular;40%;€8
new;nothing;wavering;60%;€8
new;recipe book;regular;80%;€2
new;recipe book;wavering;20%;€2
regular;nothing;regular;85%;€12
regular;nothing;wavering;15%;€12
wavering;nothing;wavering;60%;€7,50
wavering;nothing;paused;40%;€7,50
wavering;discount;regular;50%;-€2
wavering;discount;wavering;50%;-€2
paused;nothing;paused;2/3;€0
paused;nothing;gone;1/3;€0
paused;phone call;regular;40%;-€25
paused;phone call;gone;60%;-€25
"""
file.write_text(text, encoding="utf-8")
boxes = rq.from_table(file, horizon=12)

# %% [markdown]
"""
That warning is expected here. An action with no row is not allowed, so only a paused customer gets
a phone call. A state with no row ends the episode, and since a typo would look just the same, such
states are listed. Episodes start in the first row's state.

## The best policy

With the table in hand, nothing needs learning: `rq.solve` plans exactly. `rq.policy_table` shows
the result in the file's own words.
"""

# %%
best = rq.solve(boxes)
rq.policy_table(
    boxes, best.policy, "The best policy. A step is a month, counted from 0"
)

# %% tags=["remove-input"]
idle = rq.evaluate(boxes, np.zeros_like(best.policy))
spends = best.policy > 0
claim(
    spends[0].sum() == 3 and not spends[-1].any() and best.value > idle,
    "Each offer pays early in the year, and stops when too few months are left to repay it. A "
    f"customer is worth €{best.value:.2f} under this policy, and €{idle:.2f} if left alone.",
)

# %% [markdown]
"""
## Learning it

A real farm would not know these chances. It would have to find them out, one customer after
another. An `Agent` does that: it is told what is allowed and the range of the rewards, and plays.

A customer behaves alike in every month, so we pick the learner `planner-pooled`. It counts what
happens, and plans in those counts. **Pooled** means that it counts all the steps together, so what
it sees in March also serves for October.

While it learns, an agent tries some actions only to find out about them. `agent.policy` includes
that exploration. `agent.best_policy` leaves it out, and is the one to put to use.
"""

# %%
agent = rq.Agent.for_env(boxes, learner="planner-pooled", seed=0)
profits = agent.train(boxes, episodes=300)
learned = rq.evaluate(boxes, agent.best_policy)
print(f"€{rq.estimate(profits):.0f} a customer while learning")
print(f"€{learned:.2f} under its best policy, by exact evaluation")

# %% [markdown]
"""
`rq.plot_policy(boxes, agent.best_policy)` draws that policy. Here it is with the exact one.
"""

# %% tags=["hide-input"]
figure, axes = panels(2, height=4.4)
policies = {
    "Solved from the table": best.policy,
    "Learned from 300 customers": agent.best_policy,
}
for ax, (title, policy) in zip(axes, policies.items(), strict=True):
    rq.plot_policy(boxes, policy, ax).set(
        title=title, xlabel="Month", ylabel="Customer"
    )
show(
    figure,
    "What to do, by month and kind of customer. A cell is faint if the policy never leads there.",
    alt="Two grids of months by kinds of customer, coloured by action. Both policies leave regular "
    "customers alone, and give wavering ones a discount until late in the year.",
)

# %% tags=["remove-input"]
FINDS = "It has found the discount, and the recipe book for new customers."
MISSES = (
    "It has found the discount, but it has missed the recipe book for new customers. That gain is "
    "hard to see, because luck makes one customer's profit differ so much from the next one's."
)
claim(
    learned > 0.95 * best.value
    and agent.best_policy[1, 2] == best.policy[1, 2],
    f"{FINDS if agent.best_policy[0, 0] == best.policy[0, 0] else MISSES} Its policy earns "
    f"{learned / best.value:.1%} of what the exact one does.",
)

# %% [markdown]
"""
A saved agent resumes exactly where it stopped.
"""

# %%
agent.save(file.with_name("agent.npz"))
twin = rq.Agent.load(file.with_name("agent.npz"))
print(np.array_equal(twin.train(boxes, 50), agent.train(boxes, 50)))

# %% [markdown]
"""
If the episodes come from the world and not from a table, write the loop yourself: `agent.act` gives
each action, and `agent.learn` takes the finished episode.

## From Gymnasium to a played policy

[Gymnasium](https://gymnasium.farama.org) is a Python library of environments to learn in. In its
Taxi, a driver must fetch a passenger and drop them at the right stand. A step costs 1, and a
delivery pays 20. The agent learns from play alone. Gymnasium allows 200 steps, but no trip needs as
many as 30, and a shorter horizon makes smaller tables.
"""

# %%
import gymnasium

taxi = gymnasium.make("Taxi-v4")
driver = rq.Agent.for_env(taxi, horizon=30, learner="planner-pooled")
fares = driver.train(taxi, episodes=400)

# %% [markdown]
"""
At each step Taxi shows an **action mask**, a list of the actions that make sense there. The agent
keeps to it, so it never drives into a wall. `rq.plot_curves(fares, window=50)` draws its progress.
"""

# %% tags=["hide-input"]
figure, ax = panels(height=2.8)
optimum = rq.solve(rq.from_gymnasium(taxi, horizon=30)).value
rq.plot_curves(
    {"The agent": fares, "Oracle": np.full(400, optimum)}, ax, window=50
)
ax.set_ylabel("Reward, last 50 episodes")
show(
    figure,
    "Learning to drive the taxi. An episode with no delivery earns −30.",
    alt="A curve that starts near minus 30, and climbs to the Oracle's level line.",
)

# %% [markdown]
"""
`play` then follows `best_policy`, learns nothing, and returns each episode's reward.
"""

# %%
played = rq.estimate(driver.play(taxi, episodes=200))
print(f"{played:.1f} an episode")

# %% tags=["remove-input"]
claim(
    played.mean > optimum - 1,
    f"Taxi also publishes its table, so we can check: the best possible mean is {optimum:.1f}.",
)

# %% [markdown]
"""
To drive in a loop of your own, `act_in` takes the environment's own observation, and returns its
own action.
"""

# %%
observation, info = taxi.reset(seed=1)
for step in range(30):
    action = driver.act_in(taxi, step, observation, info)
    observation, reward, terminated, truncated, info = taxi.step(action)
    if terminated or truncated:
        break
print(f"The last of {step + 1} steps paid {reward}")

# %% [markdown]
"""
An observation need not be a number: in Blackjack it is a hand such as `(20, 7, 0)`, and
`rq.policy_table(env, agent.best_policy)` names its rows that way. [The API](../book/api.md) says
which environments an agent can play.

## Other ways in

**Arrays.** `P[s][a]` holds the chances of each next state, and `R[s][a]` the reward. A reward of −∞
forbids an action.

Some libraries, such as pymdptoolbox, put the action first, as in `P[a][s]`. That is read too. But
here there are as many states as actions, so the shape cannot show which comes first. We say so with
`action_first`.
"""

# %%
P = [[[1.0, 0.0], [0.2, 0.8]], [[0.1, 0.9], [0.0, 1.0]]]
R = [[0.6, 0.0], [1.0, -np.inf]]
arrays = rq.MDP(P, R, horizon=10, action_first=False)
print(f"The best policy earns {rq.solve(arrays).value:.2f}")

# %% [markdown]
"""
**Gymnasium's tables.** `rq.from_gymnasium` reads an environment's table, applies its wrappers, and
checks the result by playing. A wrapper alters an environment from outside, and this one makes each
step on a frozen lake cost 1. The goal is six steps away and pays 10, so the best policy should earn
4.
"""

# %%
plain = gymnasium.make("FrozenLake-v1", is_slippery=False)
costly = gymnasium.wrappers.TransformReward(
    plain, lambda reward: 10 * reward - 1
)
print(
    "The best policy earns",
    rq.solve(rq.from_gymnasium(costly, horizon=20)).value,
)

# %% [markdown]
"""
An environment that does not follow its table is refused. An `Agent` still learns there, as it does
with no table at all.

**The command line** takes tables, arrays and Gymnasium's environments too:

```bash
reversedq run --env boxes.csv --horizon 12 --agent planner-pooled --policy
```

[The manual](../book/inputs.md) has every format and limit.

## Which learner?

One seed says little. `rq.run` scores learners over many, from 0 for random play to 100 for the best
policy. Here they meet the boxes, and Gymnasium's slippery lake.
"""

# %%
learners = ["reversedq", "leanq", "planner-pooled"]
lake = rq.from_gymnasium("FrozenLake-v1", horizon=20)
on_boxes, on_lake = (
    rq.run(mdp, learners, episodes=1000, seeds=seeds) for mdp in (boxes, lake)
)

# %% tags=["hide-input"]
rows = [
    [name, runs.score, on_lake[name].score] for name, runs in on_boxes.items()
]
rq.Table(
    ["Learner", "Boxes", "Lake"],
    rows,
    f"Scores over 1,000 episodes, {seeds} seeds",
    digits=0,
)

# %% tags=["remove-input"]
claim(
    on_lake["ReversedQ"].score.high < on_lake["Planner-Pooled"].score.low / 2
    and on_lake["LeanQ"].score.high < on_lake["Planner-Pooled"].score.low,
    "A low score need not mean that you set something up wrongly. On the lake even the best action "
    "often ends in a hole, and a learner that is not pooled must learn the same ice afresh at "
    "every step.",
)

# %% [markdown]
"""
Start with `planner-pooled` if the rules are the same at every step, as they are in a table with no
column of steps and in most of Gymnasium. For the other cases, see
[which learner to pick](13_peers.ipynb#which-learner-to-pick).

<!-- (own-learner)= -->
## A learner of your own

Write a class with these three methods. It is made once for each seed, and should take all its
randomness from `rng`. If it has a parameter named `allowed`, it is told which actions it may take,
by step and state. When an episode ends early, its last state is `S`.
"""


# %%
class EpsilonGreedy:
    def __init__(
        self,
        H: int,
        S: int,
        A: int,
        rng: np.random.Generator,
        allowed: np.ndarray,
    ) -> None:
        self.Q = np.zeros((H + 1, S + 1, A))
        self.Q[:H, :S][~allowed] = -np.inf
        self.rng, self.allowed = rng, allowed

    def act(self, h: int, s: int) -> int:
        if self.rng.random() < 0.1:
            return self.rng.choice(np.flatnonzero(self.allowed[h, s]))
        return self.Q[h, s].argmax()

    def learn(
        self, states: list, actions: list, rewards: list, terminated: bool
    ) -> None:
        for h, (s, a, r) in enumerate(
            zip(states, actions, rewards, strict=False)
        ):
            self.Q[h, s, a] += 0.1 * (
                r + self.Q[h + 1, states[h + 1]].max() - self.Q[h, s, a]
            )


own = rq.run(boxes, EpsilonGreedy, episodes=1000, seeds=3, jobs=1)[
    "EpsilonGreedy"
]
print(f"It scores {own.score:.0f}")

# %% [markdown]
"""
`rq.run` usually shares the seeds among threads. Those do not speed up plain Python, so we turn them
off with `jobs=1`. To measure exact regret, the class also needs [a `policy`](../book/api.md).

## The answer

Write one row for each thing that can happen, and read it with `rq.from_table`. If you trust the
table, `rq.solve` gives the best policy at once. If you can only play, train an `Agent`, and take
its `best_policy`. Either way `rq.policy_table` and `rq.plot_policy` give the policy back in your
own words. Keep the horizon as short as the task allows, since every step has a table of its own.

## Exercises

**1.** The phone call pays early in the year. How much would the farm lose by never making one?
"""

# %% tags=["solution"]
silent = best.policy.copy()
silent[:, boxes.state_names.index("paused")] = boxes.action_names.index(
    "nothing"
)
loss = best.value - rq.evaluate(boxes, silent)

# %% tags=["answer"]
claim(
    abs(loss) < 1e-9,
    "Nothing. The best policy lets no customer pause until it is too late for a call to pay. That "
    "is why those cells are faint.",
)

# %% [markdown]
"""
**2.** Give `EpsilonGreedy` optimistic starting values. What does that do to its score?
"""


# %% tags=["solution"]
class Optimistic(EpsilonGreedy):
    def __init__(
        self,
        H: int,
        S: int,
        A: int,
        rng: np.random.Generator,
        allowed: np.ndarray,
    ) -> None:
        super().__init__(H, S, A, rng, allowed)
        self.Q[:H, :S] += (
            12 * np.arange(H, 0, -1)[:, None, None]
        )  # no month pays more than €12


hopeful = rq.run(boxes, Optimistic, episodes=1000, seeds=3, jobs=1)[
    "Optimistic"
]

# %% tags=["answer"]
claim(
    hopeful.score.low > own.score.high,
    f"Its score rises from {own.score.mean:z.0f} to {hopeful.score.mean:.0f}. ".replace(
        "-", "−"
    )
    + "From a start of 0, the first action that pays anything looks the best, and the learner "
    "seldom tries another. From a high start, every action gets its turn. ReversedQ scores "
    f"{on_boxes['ReversedQ'].score.mean:.0f} on the same problem.",
)

# %% tags=["remove-cell"]
scratch.cleanup()
