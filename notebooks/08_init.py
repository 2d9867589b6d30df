# %% [markdown]
"""
# Initialisation

**Why does halving the starting values change the score so much?**
"""

# %% tags=["remove-cell"]
# In the book's folder, or a copy of it, use the package that is in that folder.
# Where there is none, as on Colab, get it from the book's repository.
import importlib.util
import pathlib
import subprocess
import sys

REPOSITORY = ""
COMMIT = "main"
for book_folder in (pathlib.Path.cwd().parent, pathlib.Path.cwd()):
    has_package = (book_folder / "reversedq" / "__init__.py").exists()
    if has_package and importlib.util.find_spec("lazy_loader"):  # it needs this
        sys.path.insert(0, str(book_folder))
if not getattr(importlib.util.find_spec("reversedq"), "origin", None):
    if not REPOSITORY:
        raise ModuleNotFoundError(
            "Set REPOSITORY to the GitHub address, "
            'or run pip install ".[notebooks]" in a clone.'
        )
    wanted = f"reversedq[notebooks] @ git+{REPOSITORY}@{COMMIT}"
    print(f"Installing {wanted}")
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
from reversedq.book.ablations import beside_paper, gains_told
from reversedq.book.charts import panels, short
from reversedq.book.page import Claims, show
from reversedq.book.study import PAPER, Study, gain, same_runs

claim = Claims(globals(), seeds=8, lock_seeds=50)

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
is sure to be optimistic on any problem. It replaces one method of
[the baseline's class](05b_randomizedq.ipynb).
"""


# %%
class Init(rq.plain.RandomizedQ):
    def start(self, h: int) -> float:
        return self.H - h  # the steps left, since the code counts from 0


# %% tags=["remove-input"]
claim(
    same_runs(Init, "RandomizedQ-Init"),
    "This class earns exactly what the built-in `RandomizedQ-Init` does, episode by episode. The "
    "experiments below use the built-in one.",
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


def doors(tables: tuple) -> tuple:
    """How often each door has been taken, and its Q. Door 0 is the bad one."""
    return tables.N[0, 0], tables.Q[0, 0]


seen = [rq.watch(fork, name, doors, episodes=60) for name in PAIR]

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3, sharey=True)
for ax, name, each in zip(axes, PAIR, seen, strict=True):
    taken, Q = each[:, 0], each[:, 1]
    ax.plot(Q[:, 1], "k-", drawstyle="steps-post", label="Good door")
    ax.plot(Q[:, 0], "k--", drawstyle="steps-post", label="Bad door")
    ticks = 1 + np.flatnonzero(np.diff(taken[:, 0]))
    ax.plot(ticks, np.full(len(ticks), 0.5), "k|", label="Bad door taken")
    ax.set(title=short(name), xlabel="Episode", xlim=(0, 60), ylim=(0, 10.5))
axes[0].set_ylabel("Q")
axes[1].legend(loc="upper right")
show(
    figure,
    "The two doors' values, with a tick for each episode that took the bad door. The good door is "
    "truly worth 5, and the bad door 0.",
    alt="Under the baseline both values fall from 10 by turns, with many ticks. Under Init the "
    "good door stays at 5, and the bad door drops below it after a single tick.",
    live="fork",
)

# %% tags=["remove-input"]
usual, once = (
    np.array(
        [
            rq.watch(fork, name, doors, episodes=60, every=60, seed=seed)[-1]
            for seed in range(20)
        ]
    )
    for name in PAIR
)
claim(
    (once[:, 0, 0] == 1).all()
    and usual[:, 0, 0].min() > 5
    and once[:, 1, 0].min() >= 4,
    f"Over {len(usual)} runs, the baseline takes the bad door {usual[:, 0, 0].mean():.0f} times on "
    "average. Init takes it just once in every run. Init never learns that the bad door is "
    "worthless: it still puts it above 4. It does not need to, since only the ranking of the "
    "actions must be right.",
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
half_chain = paid(chain, [0.5] * 20)
(plain,) = rq.run(chain, PAIR[0], episodes=1200, seeds=2).values()
(halved,) = rq.run(half_chain, PAIR[1], episodes=1200, seeds=2).values()

# %% tags=["remove-input"]
claim(
    np.array_equal(plain.returns, 2 * halved.returns),
    "Init is undone. On a chain with halved rewards, it earns exactly half of what the baseline "
    "earns on the usual one, in every episode.",
)

# %% [markdown]
"""
Every number in its tables is half the baseline's, so it makes the same choices. There is a lesson
here for your own problems. Init's start is tight only if the best reward is close to 1. If yours is
0.5, double the rewards.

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
wrong action's stale value overruled the fast members, because its *lead* over the right action's
published value was about 2, just past the lock's *limit*. That lead was 2 because the baseline
hopes for 2 from each step, and the step paid nothing. Init hopes for only 1. So the lead is 1,
which is well within the limit.

To test this, we **mute** the published value again, by giving it next to no share of the mix. Init
should then keep its gain on the chain, and lose most of its gain on the lock. If muting treats the
two problems alike, the explanation is wrong. As before, `replace` copies a learner with some
settings altered.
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

**How far this carries.** Init helps on both problems under all [three readings](10_report.ipynb) of
the paper. Its gain on the chain is smallest under `literal`. Our account of the lock is for the
baseline with [our swapped weights](05b_randomizedq.ipynb). With the weights that the paper states,
even a halved lead is past the limit, so Init cures only part of the trouble, as
[the next chapter](09_together.ipynb) shows.
[The chapter on the guarantee](14_regret.ipynb) asks what the higher start was for.

## Exercises

**1.** By hand: in the Update chapter, a wrong action wins if its lead is more than the limit, which
is gap × (1 − share) / share. The lock's gap is 0.85, and under Init the lead is about 1. How large
must the published value's share be, for the trouble to come back?
"""

# %% [markdown] tags=["answer"]
r"""
The limit must fall below 1. That is $0.85\,(1 - \text{share}) < \text{share}$, or a share above
0.46. Our baseline's is 0.31. [The next chapter](09_together.ipynb) tries a share of ½.
"""

# %% [markdown]
"""
**2.** If halving the start helps so much, why stop there? Try lower starts on the lock.
"""


# %% tags=["solution"]
class Half(rq.plain.RandomizedQ):
    hope = 0.5  # for each step that is left

    def start(self, h: int) -> float:
        return self.hope * (self.H - h)


class Tiny(Half):
    hope = 0.01


tried = rq.run(rq.Lock(), [Half, Tiny], episodes=500, seeds=2, jobs=1)

# %% tags=["answer"]
half, tiny = (runs.score.mean for runs in tried.values())
usual = found["lock"][PAIR[1]].score.mean
claim(
    half > usual - 10 and tiny < 5,
    f"Because a lower start is a gamble. In two runs, a start of {Half.hope} a step scores "
    f"{half:.0f}, against Init's {usual:.0f}. But a start of {Tiny.hope} scores {tiny:z.0f}. The "
    "sink then pays more than the learner hoped for from anything else, so it stays there. Without "
    "knowing the problem, 1 a step is the lowest start that rules this out. "
    "[A fourth change](12b_fourth_change.ipynb) asks what a learner can do if it knows more.",
)
