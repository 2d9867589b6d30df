# %% [markdown]
"""
# The open points

**What does the paper leave open, how much does it matter, and what would settle it?**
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
seeds = 4  # on the chain; the first three tables use twice as many
lock_seeds = 80  # and a quarter as many of these

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import json
from importlib.resources import files

import numpy as np

import reversedq as rq
from reversedq.book.charts import panels, seed_dots
from reversedq.book.page import Claims, say, show
from reversedq.book.study import PAPER, Study, implied_spread, late_scores

claim = Claims(globals(), seeds=4, lock_seeds=80)

# %% [markdown]
"""
An **open point** is a place where the paper is silent, or where its text does not give its tables.
Each one is a **switch** in our package, and a [reading](10_report.ipynb) is a setting of all the
switches. To try one, name it when you rerun an experiment:

```python
rq.paper.LOCK.run("calibrated", change={"ties": "random"})
```

We start from the default reading, `calibrated`, and change one switch at a time. The effects that
matter here are large, so a few seeds will do. All intervals in this chapter are 95% ones.

## Two places in Algorithm 1

The default departs from the printed algorithm twice.

- **Where action values start.** As printed, they start at the most that can be earned from the
  *next* step on. At the last step that is 0, although the step can pay 1. We count the step's own
  reward too. The switch is `q_start`.
- **When the fast value is set.** As printed, it is set before $Q$ changes, so it can follow an
  action that the policy is about to drop. We set it afterwards. The switch is `value_timing`.

Here is ReversedQ with each put back as printed.
"""

# %% tags=["hide-input"]
BASE, FULL = "RandomizedQ", "ReversedQ"
few = Study(2 * seeds, max(lock_seeds // 4, 1))
usual = few.run([BASE, FULL])


def tried(learner: str, **change: str) -> list[rq.Estimate]:
    """A learner's scores on the lock and on the chain, with these switches changed."""
    other = {
        "lock": "reward_on",
        "chain": "last_step",
    }  # belongs to the other problem
    return [
        (
            few.on(env, [learner], **change)
            if set(change) - {other[env]}
            else found
        )[learner].score
        for env, found in usual.items()
    ]


def beside_the_paper(
    learner: str, rows: dict[str, list], caption: str
) -> rq.Table:
    rows = {
        "The paper": [part.published[learner] for part in PAPER.values()]
    } | rows
    cells = [[label, *both] for label, both in rows.items()]
    return rq.Table(
        ["Version", "Lock", "Chain"], cells, f"{caption}, with {few}", digits=1
    )


lines = {
    "The default": tried(FULL),
    "The start as printed": tried(FULL, q_start="next-step"),
    "The timing as printed": tried(FULL, value_timing="before"),
}
beside_the_paper(FULL, lines, "ReversedQ's score")

# %% tags=["remove-input"]
default, start, timing = lines.values()
claim(
    min(start[0].low, timing[0].low) > PAPER["lock"].published[FULL].high
    and timing[1].high < PAPER["chain"].published[FULL].low - 10,
    "With either one as printed, ReversedQ scores more than the paper's on the lock. With the "
    "printed timing it also scores far less on the chain. Only with both changed are both scores "
    "near the paper's. That is how we chose the default, so it is a fit.",
)

# %% [markdown]
r"""
## A hint from RandQL's code

There is one piece of outside evidence. RandomizedQ grew out of an earlier learner, RandQL
([Tiapkin et al., 2023](https://arxiv.org/abs/2310.18186)), whose
[code is public](https://github.com/d-tiapkin/rand-ql/blob/d5f15284a8b2f05ceeb3274c2b882e182166542a/algorithms/rand_ql/rand_ql.py).

The paper says that its two `min`s came from RandomizedQ's code, and are not in RandomizedQ's
pseudocode. RandQL's code has two such `min`s: one lets $Q$ only fall, and the other caps a state's
value. Its defaults are also the paper's $J$, $\kappa$ and $n_0$. So the programs may well be
related.

That code makes both of our choices. It starts action values at $H - h + 1$, counting the step's own
reward. And it sets a state's value after it has changed $Q$. But it is the forerunner's code, and
not the authors', so this is a hint and no more.

## The baseline's weights

$Q$ is a weighted mix of the fast estimate and the slow one. The weights are made from
$\eta = 1/(\sqrt{H} + 1)$, which is 0.31 on the lock and 0.12 on the chain.

The paper says that Update *increases* the slow estimate's weight, from $1 - \eta$ to $\eta$. On the
lock that is from 0.69 to 0.31, which is a fall. So its word and its numbers disagree.

Either its numbers are right, and "increases" is a mistake. We call those the **stated** weights. Or
the baseline has its weights **swapped**, with 0.69 on the fast estimate and 0.31 on the slow one.
Then Update's equal weights do increase the slow estimate's *share*, from 31% to a half. We try the
baseline both ways, with the switch `baseline_weights`.
"""

# %% tags=["hide-input"]
weights = {
    "The stated weights": tried(BASE, baseline_weights="eta-rest"),
    "The swapped weights": tried(BASE),
}
beside_the_paper(BASE, weights, "The baseline's score")

# %% tags=["remove-input"]
fits = [
    [
        rq.agrees(ours, part.published[BASE])
        for ours, part in zip(both, PAPER.values(), strict=True)
    ]
    for both in weights.values()
]
claim(
    fits == [[True, False], [False, True]],
    "Neither way gives both of the paper's scores. The stated weights agree with it on the lock, "
    "and fall far short on the chain. The swapped weights agree on the chain, and score far too "
    "much on the lock. Our default takes the swapped ones.",
)

# %% [markdown]
"""
## Points that matter little

The paper does not say how to break a tie between actions. It does not say whether the lock's last
step needs the right action too, nor whether the chain pays on leaving an end or on arriving there.
We run ReversedQ with each of these settled the other way. We also remove the two `min`s, to see
what they do.
"""

# %% tags=["hide-input"]
small = {
    "The default": default,
    "Ties broken at random": tried(FULL, ties="random"),
    "The lock's last step needs the right action": tried(
        FULL, last_step="progress"
    ),
    "The chain pays on arriving": tried(FULL, reward_on="arriving"),
    "No min on either line": tried(FULL, clip="none"),
}
beside_the_paper(FULL, small, "ReversedQ's score")

# %% tags=["remove-input"]
moved = np.ptp(
    [[each.mean for each in both] for both in small.values()], axis=0
).max()
claim(
    moved < 8,
    f"On either problem, all five of our scores lie within {np.ceil(moved):.0f} points of each "
    "other. For comparison, the printed timing alone cost "
    f"{default[1].mean - timing[1].mean:.0f} points on the chain.",
)

# %% [markdown]
"""
## A clue in the spreads

So far nothing gives the paper's baseline on both problems. Its intervals hold a clue. An interval's
width tells us the **spread**, which is the standard deviation of the score between seeds.
"""

# %% tags=["remove-input"]
LEARNERS = rq.paper.LEARNERS
theirs = [implied_spread(PAPER["lock"], row) for row in LEARNERS]
claim(
    min(theirs[:3]) > 5 * max(theirs[3:]),
    "On the lock, the paper's three learners that have stages have spreads of "
    f"{min(theirs[:3]):.0f} to {max(theirs[:3]):.0f} points. The two with Update, which have no "
    f"stages, have spreads below {np.ceil(max(theirs[3:])):.0f}.",
)

# %% [markdown]
"""
So wide a spread suggests that some seeds find the large prize and others never do. Stages could
cause that. Say that the end of a stage makes a good action look bad. The learner stops taking it,
and an action that is not taken has no way to mend its value.

The reading `searched` was built on that idea. It differs from the default in three points:

1. When a stage ends, the published slow estimate is taken from the action that is now greedy, and
   not from the one that was played. One action can then be blamed for another's poor record. The
   state's slow value follows the greedy action too.
2. The lock's last step needs the right action.
3. The fast ensemble starts out knowing the last step's true rewards.

It comes close to the ten scores. But no real learner knows rewards in advance, and its baseline
still has the swapped weights.

## The search for `stated`

So we searched again, among readings that keep the stated weights and know no rewards. A search
needs one number for how badly a reading misses the paper. We call that its **penalty**.
"""

# %% tags=["remove-input"]
search = json.loads(
    files("reversedq.book").joinpath("data/search.json").read_text("utf-8")
)
rounds, (winner, rival, *_), cap = (
    search["rounds"],
    search["finalists"],
    search["cap"],
)
target = PAPER["lock"].published[BASE]
say(
    f"Take the baseline on the lock, where the paper has {target:.2f}. We measure a miss in units "
    f"of that {target.ci95:.2f}, and square it. A score of {target.high:.2f} is one unit off, and "
    f"costs 1. A score of {target.mean + 1.5 * target.ci95:.2f} is 1.5 units off, and costs 2.25. "
    f"No miss costs more than {cap:g}, so that one bad score cannot outweigh all the others."
)
say(
    f"The spread is charged in the same way, in doublings. The paper's is {theirs[0]:.1f} here, so "
    f"a spread of {2 * theirs[0]:.1f} costs 1, and so does one of {theirs[0] / 2:.1f}. The penalty "
    "is the sum of these costs, over the ten scores and the lock's five spreads."
)
varied, last = (
    [key for key, values in search["family"].items() if len(values) > 1],
    rounds[-1],
)
claim(
    max(seeds, lock_seeds) <= min(each["first_seed"] for each in rounds),
    f"We varied {len(varied)} switches, which made **{rounds[0]['readings']:,} readings**. Short "
    f"runs kept the {last['readings']} with the least penalty, and those ran again on more seeds. "
    f"The winner is the one with the most scores inside the paper's intervals. It has "
    f"{winner['inside']} of the ten, and we named it `stated`. That is a stricter test than the "
    "report's, whose rule for agreeing also allows for the luck in our own seeds.\n\n"
    "These figures come from the search's record, which `make search` remakes. The book's runs use "
    "seeds that the search never saw.",
)

# %% [markdown]
"""
The search was not blind. We chose its switches after trying many others against the same ten
scores, and we chose its rule for the winner with `stated` already in hand. So **every score of
`stated` is a fit**, and so is every spread. Here are the seeds on the lock.
"""

# %% tags=["hide-input"]
stated = Study(seeds, lock_seeds, "stated")
locks = {
    name: PAPER["lock"].run(name, seeds=max(lock_seeds // 2, 1))
    for name in ("calibrated", "searched")
}
locks["stated"] = stated.on("lock", LEARNERS)
figure, axes = panels(3, height=6.4, sharex=True)
for ax, (name, results) in zip(axes, locks.items(), strict=True):
    seed_dots(ax, results, PAPER["lock"].published)
    ax.set(title=name, xlabel="")
axes[-1].set(xlabel="Score on the lock", xlim=(-15, 105))
show(
    figure,
    f"Each dot is a seed: {lock_seeds} under stated, and half as many under the others. Each bar "
    "is the paper's mean and 95% interval.",
    alt="Under calibrated the first three rows are tight clouds above the paper's intervals. Under "
    "searched they are scattered. Under stated they split into seeds near 0 and seeds up to 85.",
)

# %% tags=["remove-input"]
spreads = {
    name: [np.std(runs.scores) for runs in found.values()]
    for name, found in locks.items()
}
stuck = (late_scores(locks["stated"][BASE], 100) < 50).mean()
claim(
    min(spreads["stated"][:3])
    > 20
    > 5
    > max(spreads["stated"][3:] + spreads["calibrated"]),
    "Under the default, all the seeds of one learner score about the same. Under `stated`, the "
    f"three learners with stages split into seeds that succeed and seeds that fail: {stuck:.0%} of "
    "the baseline's seeds end the run without the large prize. That gives spreads like the "
    "paper's.",
)

# %% [markdown]
"""
## How `stated` differs

It keeps the default's two departures from Algorithm 1, and differs in eight points more. Four of
them are about stages:

- **Short stages.** The first stages last one visit each. Under the default, the first lasts $H$
  visits. One visit is hardly the delay that the paper describes. But RandQL's code has a form with
  stages, and that too begins with stages of one visit.
- **Shared stages.** When one action ends a stage, all the actions of that state start a new one.
- **The greedy action's estimate.** A stage's end publishes the slow estimate of the greedy action,
  as in `searched`.
- **No fresh rates.** A reset puts the slow members back, but their learning rates stay small.

Two are about where values start:

- **A lower slow start.** The slow members start one step's worth lower, as printed.
- **A higher fast value.** A state's fast value starts, and is capped, one step's worth higher.

The last two we have met: **the stated weights**, and a lock whose **last step** needs the right
action. Are all eight needed? We undo each in turn, and mark with ✗ a score that does not agree
with the paper's.
"""

# %% tags=["hide-input"]
UNDO = {
    "stage_length": "Short stages",
    "stage_of": "Shared stages",
    "stage_end": "The greedy action's estimate",
    "rate_count": "No fresh rates",
    "explore_start": "A lower slow start",
    "value_start": "A higher fast value",
    "baseline_weights": "The stated weights",
    "last_step": "The last step",
}
WATCHED = [("lock", BASE), ("lock", "RandomizedQ-Init"), ("chain", BASE)]
plain = vars(rq.Reading()) | vars(rq.Lock()) | vars(rq.Chain())
whole = {"lock": locks["stated"], "chain": stated.on("chain", [BASE])}
undone = {"Nothing": [whole[env][row].score for env, row in WATCHED]}
for switch, label in UNDO.items():
    both = {
        env: whole[env]
        if (env, switch) == ("chain", "last_step")
        else stated.on(
            env,
            [row for on, row in WATCHED if on == env],
            **{switch: plain[switch]},
        )
        for env in PAPER
    }
    undone[label] = [both[env][row].score for env, row in WATCHED]

MARKS = {True: "", False: "\N{NO-BREAK SPACE}✗"}
published = [PAPER[env].published[row] for env, row in WATCHED]
rows = [["(The paper)", *(f"{each:.0f}" for each in published)]]
for label, three in undone.items():
    pairs = zip(three, published, strict=True)
    rows.append(
        [label, *(f"{a:z.0f}" + MARKS[rq.agrees(a, b)] for a, b in pairs)]
    )
header = ["Undone", "Baseline, lock", "Init, lock", "Baseline, chain"]
rq.Table(header, rows, f"Three scores under stated, with {stated}")

# %% tags=["remove-input"]
missed = [
    label
    for label, three in undone.items()
    if not all(map(rq.agrees, three, published))
]
claim(
    set(UNDO)
    == {key for key, value in winner["reading"].items() if value != plain[key]}
    and missed == list(UNDO.values()),
    "Undoing any one of the eight spoils at least one of these scores, and some by tens of points. "
    "So the fit is delicate. It rests on many details at once, most of which the paper never "
    "mentions.",
)

# %% [markdown]
r"""
## Every switch

This list is for looking things up. Each switch's first choice is the default. The last two belong
to the problems, and the others to `rq.Reading`. $V^0_h$ is the starting value for step $h$.

**Where values start**

- `q_start`: action values start at $V^0_h$ (`same-step`), at $V^0_{h+1}$ as printed (`next-step`),
  or at that plus the true reward (`known-reward`).
- `exploit_start`: the fast members start where $Q$ does (`as-q`), or at $V^0_{h+1}$ plus the last
  step's true reward (`final-reward`).
- `explore_start`: the slow members start where $Q$ does (`as-q`), or at $V^0_{h+1}$ (`next-step`).
- `value_start`: the fast value starts and is capped at $V^0_h$ (`same-step`), or at $V^0_{h-1}$
  (`previous-step`).

**Learning and acting**

- `value_timing`: the fast value is set `after` $Q$ changes, or `before`, as printed.
- `baseline_weights`: the baseline's fast and slow weights are $1 - \eta$ and $\eta$ (`rest-eta`),
  the reverse as stated (`eta-rest`), or $1 - 1/H$ and $1/H$ (`horizon`).
- `update_weights`: under Update both are $\eta$ as printed (`eta-eta`), or the slow one is
  $1 - \eta$ (`eta-rest`).
- `explore_action`: the slow estimate that is published is that of the action `taken`, or of the one
  that is now `greedy`.
- `clip`: the `min`s are kept on `both` lines, on $Q$ alone (`q`), on the fast value alone (`v`), or
  on `none`.
- `ties`: a tie goes to the `lowest` action, or to a `random` one.

**Stages**

- `stage_length`: the first stage lasts $H$ visits (`long`), or one (`short`).
- `stage_of`: a stage ends for one `action`, or for all the actions of its `state`.
- `stage_end`: a stage's end publishes the played action's estimate (`usual`), or the greedy
  action's (`crossed`). With `greedy`, the state's slow value follows that action too.
- `rate_count`: the slow rate counts this `stage`'s visits, or `all` of them.

**The problems**

- `last_step`: the lock's last step pays for `any` action, or only for the right one (`progress`).
- `reward_on`: the chain pays on `leaving` an end, or on `arriving` there.

## The answer

The open points matter as much as the paper's own three changes do: one switch can move a score by
tens of points.

`stated` shows that the paper's numbers *can* come from the weights that it states, with no reward
known in advance. It does not show what the authors ran. Among thousands of readings one may fit by
coincidence, and `searched` comes close with the opposite weights, and with few of the same points.
So ten scores cannot identify a program, and more searching would not help.

We keep `calibrated` as the default because its ReversedQ is the closest to the printed one that we
found to give the paper's two scores. Its baseline is the weak point: it swaps the stated weights,
and scores far more than the paper's on the lock.

### Questions for the authors

Their code would settle everything. Short of that, these five answers would settle most of it.

1. In line 1, do action values start at $V^0_h$ or at $V^0_{h+1}$? Do both ensembles start there?
2. Do lines 15 and 17 run before line 20 changes $Q$, or after it?
3. In the baseline, which estimate has the weight $1 - \eta$: the fast one or the slow one?
4. How long is the baseline's first stage? When a stage ends, whose estimate is published, and
   which ensembles and counts are reset?
5. Does the lock's last step pay for any action, or only for the right one?

## Exercises

**1.** Random ties hardly moved ReversedQ. Are they as harmless to the baseline of `stated`, on the
chain?
"""

# %% tags=["solution"]
shuffled = rq.paper.CHAIN.run(
    "stated", ["RandomizedQ"], seeds=seeds, change={"ties": "random"}
)

# %% tags=["answer"]
before, after = whole["chain"][BASE].score, shuffled[BASE].score
claim(
    after.high < before.low,
    f"No. Its score falls from {before:.1f} to {after:.1f}. A point that matters little under one "
    "reading can matter under another, so changing one switch at a time can mislead.",
)

# %% [markdown]
"""
**2.** The search's runner-up is `stated` without shared stages, on a lock whose last step pays for
any action. Run its baseline on the lock. Is it as good a fit?
"""

# %% tags=["solution"]
change = {"stage_of": "action", "last_step": "any"}
second = rq.paper.LOCK.run(
    "stated", ["RandomizedQ"], seeds=2 * lock_seeds, change=change
)

# %% tags=["answer"]
claim(
    rival["reading"] == winner["reading"] | change
    and not rq.agrees(second[BASE].score, target),
    f"No. It scores {second[BASE].score:.1f}, against the paper's {target:.1f}. Yet it was close "
    f"in the search, with {rival['inside']} scores inside the paper's intervals to the winner's "
    f"{winner['inside']}.",
)
