# %% [markdown]
"""
# The replication report

**Which of the paper's numbers and claims can you rely on?**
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
seeds = 40  # on the chain
lock_seeds = 400  # the further checks use a quarter of each

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import reversedq as rq
from reversedq.book.charts import colour, panels, short
from reversedq.book.page import Claims, show
from reversedq.book.sinks import ForgivingLock, share_closed
from reversedq.book.study import PAPER, Study, implied_spread, lead
from reversedq.book.verdicts import FAILS, HOLDS, UNSURE, strict, verdict

claim = Claims(globals(), seeds=40, lock_seeds=400)

# %% [markdown]
"""
<!-- (readings)= -->
## The verdicts

We have not seen the authors' code, and their text leaves some things open. Above all, it prints
ReversedQ but only describes its baseline. A **reading** is one way to settle all that is open. We
test each of the paper's claims under three.

- **`literal`** follows the paper's words wherever it gives any, and our reconstruction where it
  gives none. Its baseline mixes the fast and slow estimates by the weights that the paper states.
  Nothing in it was chosen to match a score.
- **`calibrated`** is the default, which the book has used so far. It departs from Algorithm 1 in
  [two places](05_algorithm.ipynb), so as to give the paper's two scores for ReversedQ. Its baseline
  has those weights [swapped](05b_randomizedq.ipynb).
- **`fitted`** has the same two departures, and the stated weights. We chose its other details from
  thousands of combinations, to come closest to the paper's ten scores: five learners on each
  of two problems.

Here are the verdicts. The sections below say what each claim means, and how we test it.
"""

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show the runs and the tests"}
READINGS = rq.paper.BOOK_READINGS
BASE, BACK, INIT, UPDATE, FULL = rq.paper.LEARNERS
SINGLES = [BACK, INIT, UPDATE]
NO_UPDATE = "RandomizedQ-Backward-Init"

fewer = Study(max(seeds // 4, 1), max(lock_seeds // 4, 1))

found = {}  # by reading, then by problem
forgiven = {}  # on a lock whose sink has a way out
optimal = {}  # each seed's share of its last episodes with no regret
for reading in READINGS:
    whole = Study(seeds, lock_seeds, reading)
    found[reading] = whole.run([*rq.paper.LEARNERS, NO_UPDATE])
    forgiven[reading] = rq.run(
        ForgivingLock(whole.env("lock")),
        [whole.learner(BASE), whole.learner(UPDATE)],
        episodes=PAPER["lock"].episodes,
        seeds=fewer.lock_seeds,
    )
    exact = PAPER["lock"].run(
        reading, [FULL], seeds=fewer.lock_seeds, regret=True
    )
    optimal[reading] = (exact[FULL].regret[:, -100:] == 0).mean(axis=1)

WINS = "ReversedQ beats the baseline"
BEST = "ReversedQ beats each single change"
NEEDS = "ReversedQ needs Update"
SOONEST = "ReversedQ learns soonest"
STEADY = "ReversedQ is steady"
OPTIMAL = "ReversedQ finds the best policy"
INIT_HELPS = "Init alone helps"
BACK_HELPS = "Backward alone helps"
UPDATE_HELPS = "Update alone helps"
UPDATE_IDLE = "Update alone does little"
SINK = "The sink is why Update helps"

COMPARED = {  # a learner, and those that it is said to outscore
    WINS: (FULL, [BASE]),
    BEST: (FULL, SINGLES),
    NEEDS: (FULL, [NO_UPDATE]),
    INIT_HELPS: (INIT, [BASE]),
    BACK_HELPS: (BACK, [BASE]),
    UPDATE_HELPS: (UPDATE, [BASE]),
}
LITTLE = 5  # points, either way
STRETCH = 50  # episodes, over which a learner must hold a level


def leads(results: rq.Results, what: str) -> list[np.ndarray]:
    better, others = COMPARED[what]
    return [lead(results, better, other) for other in others]


def time_to(runs: rq.Runs, level: float) -> np.ndarray:
    """Each seed's episodes until it holds this score, or the whole run."""
    totals = runs.scale(runs.returns).cumsum(axis=1)
    recent = (totals[:, STRETCH:] - totals[:, :-STRETCH]) / STRETCH
    there = recent >= level
    first = there.argmax(axis=1) + STRETCH + 1
    return np.where(there.any(axis=1), first, totals.shape[1])


def saved(results: rq.Results, level: float = 80) -> list[np.ndarray]:
    """The episodes that ReversedQ saves on each of the other four."""
    own = time_to(results[FULL], level)
    return [time_to(results[row], level) - own for row in (BASE, *SINGLES)]


def distance_from_mean(runs: rq.Runs) -> np.ndarray:
    return abs(runs.scores - runs.score.mean)


def sink_verdict(usual: rq.Results, way_out: rq.Results) -> str:
    """Whether half of Update's gain goes with the sink, by both measures."""
    same = len(way_out[BASE].scores)
    points = verdict(lead(usual, UPDATE)[:same] / 2 - lead(way_out, UPDATE))
    share = verdict(share_closed(usual)[:same] / 2 - share_closed(way_out))
    return points if points == share else UNSURE


def judge_lock(reading: str) -> dict[str, str]:
    lock = found[reading]["lock"]
    steadier = distance_from_mean(lock[BASE]) - distance_from_mean(lock[FULL])
    return {
        WINS: verdict(*leads(lock, WINS)),
        STEADY: verdict(steadier),
        OPTIMAL: verdict(optimal[reading] - 0.5),
        BEST: verdict(*leads(lock, BEST)),
        SOONEST: verdict(*saved(lock)),
        NEEDS: verdict(*leads(lock, NEEDS)),
        INIT_HELPS: verdict(*leads(lock, INIT_HELPS)),
        BACK_HELPS: verdict(*leads(lock, BACK_HELPS)),
        UPDATE_HELPS: verdict(*leads(lock, UPDATE_HELPS)),
        SINK: sink_verdict(lock, forgiven[reading]),
    }


def judge_chain(reading: str) -> dict[str, str]:
    chain = found[reading]["chain"]
    added = lead(chain, UPDATE)
    return {
        WINS: verdict(*leads(chain, WINS)),
        BEST: verdict(*leads(chain, BEST)),
        SOONEST: verdict(*saved(chain)),
        NEEDS: verdict(*leads(chain, NEEDS)),
        INIT_HELPS: verdict(*leads(chain, INIT_HELPS)),
        BACK_HELPS: verdict(*leads(chain, BACK_HELPS)),
        UPDATE_IDLE: verdict(LITTLE - added, LITTLE + added),
    }


judged = {  # by problem, then by reading, then by claim
    "lock": {reading: judge_lock(reading) for reading in READINGS},
    "chain": {reading: judge_chain(reading) for reading in READINGS},
}


def outcomes(env: str, what: str) -> list[str]:
    """A claim's verdict under each reading in turn."""
    return [judged[env][reading][what] for reading in READINGS]


# %% tags=["remove-input"]
SIGNS = {HOLDS: "✓", FAILS: "✗", UNSURE: "?"}
EVERY = [HOLDS] * len(READINGS)
LEFT = 'style="text-align:left; vertical-align:middle; font-weight:normal"'
MIDDLE = "text-align:center; vertical-align:middle"
SHADES = {HOLDS: "none", FAILS: "#80808055", UNSURE: "#80808020"}


def grid_cell(outcome: str) -> str:
    """A sign for the eye, and its word for a screen reader."""
    look = f"{MIDDLE}; font-size:1.25em; background:{SHADES[outcome]}"
    sign = f'<span role="img" aria-label="{outcome}">{SIGNS[outcome]}</span>'
    return f'<td style="{look}" title="{outcome}">{sign}</td>'


def show_grid(caption: str) -> None:
    """The verdicts, in a table whose every cell has its two headers."""
    names = "".join(
        f'<th scope="col" style="{MIDDLE}">{reading}</th>'
        for reading in READINGS
    )
    html = [
        '<table class="table verdicts">',
        f"<caption>{caption}</caption>",
        f'<thead><tr><th scope="col" {LEFT}>The paper\'s claim</th>',
        f"{names}</tr></thead>",
    ]
    plain = []
    for env, by_reading in judged.items():
        html.append(
            f'<tbody><tr><th scope="rowgroup" colspan="{len(READINGS) + 1}" '
            f'style="text-align:left">On the {env}</th></tr>'
        )
        for what in by_reading["literal"]:
            cells = "".join(map(grid_cell, outcomes(env, what)))
            html.append(f'<tr><th scope="row" {LEFT}>{what}</th>{cells}</tr>')
            plain.append([env, what, *outcomes(env, what)])
        html.append("</tbody>")
    html.append("</table>")
    text = repr(rq.Table(["Problem", "Claim", *READINGS], plain))
    display({"text/html": "\n".join(html), "text/plain": text}, raw=True)


def agrees(reading: str, env: str, row: str) -> bool:
    ours = found[reading][env][row].score
    return rq.agrees(ours, PAPER[env].published[row])


def agreeing(reading: str) -> list[tuple[str, str]]:
    """The paper's scores that come back, each as a problem and a learner."""
    rows = [(env, row) for env in PAPER for row in rq.paper.LEARNERS]
    return [(env, row) for env, row in rows if agrees(reading, env, row)]


show_grid("✓ means that it holds, ✗ that it fails, and ? that we cannot tell.")
main_claim = (
    all(outcomes(env, WINS) == EVERY for env in PAPER)
    and all(outcomes(env, INIT_HELPS) == EVERY for env in PAPER)
    and outcomes("lock", UPDATE_HELPS) == EVERY
)
claim(
    main_claim,
    "**The paper's main claim holds.** Under every reading, ReversedQ beats "
    "its baseline on both problems. Init helps on both, and Update helps on "
    "the lock.",
)
always_fails = [
    what
    for env in PAPER
    for what in judged[env]["literal"]
    if HOLDS not in outcomes(env, what)
]
claim(
    not always_fails,
    "**Its finer claims depend on the reading.** Each holds under at least "
    "one. A cross says that the claim fails for our program, read that way. "
    "It does not say that it failed for the authors.",
)
claim(
    0 < len(agreeing("literal")) < 5 < len(agreeing("fitted")),
    "**Its numbers come back in part.** With nothing fitted, "
    f"{len(agreeing('literal'))} of the ten scores agree with the paper's. "
    f"With everything fitted, {len(agreeing('fitted'))} do.",
)

# %% [markdown]
r"""
Now for the evidence: first the numbers, and then the claims.

## The paper's figures and tables

The paper has one figure and one table for each problem, with five learners in each. One call reruns
an experiment under one reading:

```python
results = rq.paper.LOCK.run("literal", seeds=400)
```

In the tables, ✓ marks a score that **agrees** with the paper's. That means that the two differ by
no more than $\sqrt{a^2 + b^2}$, where $\pm a$ and $\pm b$ are their 95% intervals. For example,
$50 \pm 3$ agrees with $54 \pm 4$, since the gap of 4 is less than 5. The rule allows for luck on
both sides.

### The lock
"""


# %% tags=["hide-input"]
def draw_published(ax: Axes, env: str) -> None:
    """The paper's final scores, side by side in the order of its table."""
    for place, (row, score) in enumerate(PAPER[env].published.items()):
        look = {"color": colour(row), "marker": "D", "markersize": 4}
        ax.errorbar(place, score.mean, score.ci95, capsize=3, **look)
    ax.set(title="The paper", xlabel="At the end", xlim=(-0.8, 4.8), xticks=[])
    ax.grid(alpha=0.25)


def draw_curves(figure: Figure, axes: np.ndarray, env: str, ends: dict) -> None:
    """A panel for each reading, and a last one for the paper."""
    *ours, theirs = axes.flat
    K = PAPER[env].episodes
    for ax, reading in zip(ours, READINGS, strict=True):
        five = {row: found[reading][env][row] for row in rq.paper.LEARNERS}
        results = rq.Results({**five, **ends[reading]})
        rq.plot_curves(results, ax)
        ax.get_legend().remove()
        ax.set(title=reading, ylabel="", ylim=(-8, 108), xticks=[0, K / 2, K])
    draw_published(theirs, env)
    for ax in np.atleast_2d(axes)[:, 0]:
        ax.set_ylabel("Score so far")
    figure.legend(
        ours[0].lines,
        map(short, results),
        loc="outside upper center",
        ncols=4 if axes.ndim == 1 else 2,
    )


def papers_figure(env: str, alt: str) -> None:
    part = PAPER[env]
    ends = {
        reading: part.run(reading, ["Oracle", "Random"], seeds=seeds)
        for reading in READINGS
    }
    wide, axes = panels(
        1, 4, height=3.7, sharey=True, width_ratios=[1, 1, 1, 0.6]
    )
    draw_curves(wide, axes, env, ends)
    narrow, axes = panels(2, 2, height=6, width=4, sharey=True)
    draw_curves(narrow, axes, env, ends)
    caption = (
        f"Figure {part.number} of the paper, rerun under each reading, beside "
        "the paper's final scores. A point on a curve is the score of all the "
        "episodes so far. Bands and bars are 95% intervals."
    )
    show(wide, caption, alt, phone=narrow)


def tight(score: rq.Estimate) -> str:
    """With no spaces, so that five columns fit a phone."""
    return f"{score:.1f}".replace(" ", "")


def papers_table(env: str) -> rq.Table:
    part = PAPER[env]
    rows = []
    for row, theirs in part.published.items():
        cells = [short(row), tight(theirs)]
        for reading in READINGS:
            mark = " ✓" if agrees(reading, env, row) else ""
            cells.append(tight(found[reading][env][row].score) + mark)
        rows.append(cells)
    count = len(found["literal"][env][BASE].scores)
    caption = (
        f"Table {part.number}. The {env}: {part.seeds} seeds in the paper, "
        f"and {count} here"
    )
    return rq.Table(["Learner", "Paper", *READINGS], rows, caption)


papers_figure(
    "lock",
    alt="Under literal and fitted, as in the paper, ReversedQ leads, then "
    "Update, then Init, with Backward and the baseline far below. Under "
    "calibrated, Init and ReversedQ end near 80, and the other three near 50.",
)
papers_table("lock")


# %% tags=["remove-input"]
def mean(reading: str, env: str, row: str) -> float:
    return found[reading][env][row].score.mean


def published(env: str, row: str) -> float:
    return PAPER[env].published[row].mean


top_three = [mean("literal", "lock", row) for row in (FULL, UPDATE, INIT)]
claim(
    top_three == sorted(top_three, reverse=True)
    and agreeing("literal") == [("lock", row) for row in (BASE, BACK, INIT)]
    and mean("literal", "lock", UPDATE) > published("lock", UPDATE)
    and mean("literal", "lock", FULL) > published("lock", FULL),
    "**On the lock, `literal` gives much the paper's picture.** ReversedQ "
    "leads, then Update, then Init. The first three rows agree with the "
    "paper's, and the last two score more than it reports.",
)
claim(
    mean("calibrated", "lock", BASE) > PAPER["lock"].published[BASE].high + 20,
    "`calibrated` is the odd one out here. With its swapped weights, the "
    f"baseline scores {mean('calibrated', 'lock', BASE):.0f}, where the "
    f"paper's scores {published('lock', BASE):.1f}. So each change has less "
    "to mend.",
)

# %% [markdown]
"""
### The chain
"""

# %% tags=["hide-input"]
papers_figure(
    "chain",
    alt="Under calibrated and fitted, as in the paper, ReversedQ ends near "
    "60, Init and Backward above 40, and Update and the baseline near 20. "
    "Under literal no learner gets much above 30.",
)
papers_table("chain")

# %% tags=["remove-input"]
furthest = max(
    abs(mean(reading, "chain", row) - published("chain", row))
    for reading in ("calibrated", "fitted")
    for row in rq.paper.LEARNERS
)
claim(
    furthest < 8
    and mean("literal", "chain", FULL) < published("chain", FULL) - 20,
    "**On the chain, `literal` is the odd one out.** Its ReversedQ scores "
    f"{mean('literal', 'chain', FULL):.0f}, where the paper's scores "
    f"{published('chain', FULL):.0f}. Under the other two readings, every "
    f"score is within {np.ceil(furthest):.0f} points of the paper's.",
)
retimed = PAPER["chain"].run(
    "literal", [FULL], seeds=fewer.seeds, change={"value_timing": "after"}
)[FULL]
claim(
    rq.agrees(retimed.score, PAPER["chain"].published[FULL]),
    "One small edit closes ReversedQ's gap. Keep `literal`, but run lines 15 "
    "and 17 after line 20, so that a state's fast value follows the action "
    f"that is now greedy. ReversedQ then scores {retimed.score:.0f}. That "
    "edit is the second of our two departures.",
)

# %% [markdown]
"""
### What a match or a miss is worth

**Only two of the ten scores are Algorithm 1's.** They are ReversedQ's. The other eight also need
the baseline, which we had to reconstruct. So a miss on one of those eight may be ours, and not the
paper's. Even ReversedQ's two rest on a few guesses, such as
[how it breaks ties](11_open_points.ipynb).

**A fitted match confirms nothing.** It shows only that the paper's number *can* be had. That goes
for every score under `fitted`, and for ReversedQ's two under `calibrated`.

**A wide interval is easy to agree with.** An interval's width comes from the **spread**, which is
the standard deviation of the score between seeds. So we can work out the paper's spreads from its
intervals, and compare ours.
"""


# %% tags=["hide-input"]
def spread(reading: str, row: str) -> float:
    return float(np.std(found[reading]["lock"][row].scores))


rows = [
    [
        short(row),
        implied_spread(PAPER["lock"], row),
        *(spread(reading, row) for reading in READINGS),
    ]
    for row in rq.paper.LEARNERS
]
rq.Table(
    ["Learner", "Paper", *READINGS], rows, "The spread on the lock", digits=0
)

# %% tags=["remove-input"]
theirs = [implied_spread(PAPER["lock"], row) for row in (BASE, BACK, INIT)]
ours = [spread("literal", row) for row in (BASE, BACK, INIT)]
wide = PAPER["lock"].published[INIT]
claim(
    min(theirs) > 3 * max(ours),
    "The three scores that `literal` brings back are the three with wide "
    f"intervals. For Init, anything from {wide.low:.0f} to {wide.high:.0f} "
    f"would agree. And on those rows the paper's seeds spread by "
    f"{min(theirs):.0f} to {max(theirs):.0f} points, where ours spread by "
    f"about {np.mean(ours):.0f}. So we have the paper's averages there, but "
    "probably not its baseline.",
)

# %% [markdown]
r"""
## The claims about scores

A claim can be true even where the numbers do not come back. Most claims in the paper's Section 5.2
say that one learner scores more than another, so we measure the difference.

- **ReversedQ beats the baseline.** We take ReversedQ's score minus RandomizedQ's.
- **ReversedQ beats each single change.** We take its score minus that of the best learner that has
  only one change.
- **ReversedQ needs Update.** The paper calls Update *critical*, but has no run with only Update
  left out. We add one, and measure how much ReversedQ loses.
- **A change alone helps.** We take the score with that one change, minus the baseline's. On the
  chain the paper says that Update alone does little, which we take to mean under 5 points.

We make dozens of comparisons, and among so many 95% intervals a few would mislead by chance. So a
verdict uses a wider one, of **99.9%**. A claim **holds** if that interval is wholly on the claimed
side, and **fails** if it is wholly on the other. Otherwise we **cannot tell**, which does not mean
no. A gain of $3 \pm 2$ holds, one of $-3 \pm 2$ fails, and of $1 \pm 2$ we cannot tell.
"""


# %% tags=["hide-input"]
def size(reading: str, env: str, what: str) -> rq.Estimate:
    """A claim's difference in score, against the best of its rivals."""
    return strict(min(leads(found[reading][env], what), key=np.mean))


def signed(value: object, spec: str = "+z.1f") -> str:
    return format(value, spec).replace("-", "−")


def papers_size(env: str, what: str) -> str:
    better, others = COMPARED[what]
    if NO_UPDATE in others:
        return "not run"
    rival = max(published(env, other) for other in others)
    return signed(published(env, better) - rival)


def sizes_table(env: str) -> rq.Table:
    rows = []
    for what in COMPARED:
        label = UPDATE_IDLE if (env, what) == ("chain", UPDATE_HELPS) else what
        cells = [signed(size(reading, env, what)) for reading in READINGS]
        rows.append([label, papers_size(env, what), *cells])
    caption = f"Differences in score on the {env}, with 99.9% intervals"
    return rq.Table(["Claim", "Paper", *READINGS], rows, caption)


sizes_table("lock")

# %% tags=["remove-input"]
unswapped = fewer.on(
    "lock", [*SINGLES, NO_UPDATE, FULL], baseline_weights="eta-rest"
)
claim(
    outcomes("lock", BEST) == outcomes("lock", NEEDS) == [HOLDS, FAILS, HOLDS]
    and verdict(*leads(unswapped, BEST), *leads(unswapped, NEEDS)) == HOLDS,
    "**Two of the lock's crosses are our own doing.** Under `calibrated`, "
    "Init alone scores a little more than ReversedQ, and so does ReversedQ "
    "without Update. That comes from our swapped weights. Give `calibrated` "
    "the stated weights, and Init alone falls from "
    f"{mean('calibrated', 'lock', INIT):.0f} to "
    f"{unswapped[INIT].score.mean:.0f}. Both claims then hold.",
)
most = max(size(reading, "lock", BACK_HELPS).mean for reading in READINGS)
claim(
    most < 3
    and rq.agrees(PAPER["lock"].published[BASE], PAPER["lock"].published[BACK]),
    "**Backward alone does little for the lock.** Its verdicts differ, but "
    f"under no reading does it add more than {np.ceil(most):.0f} points. The "
    "paper's gain is larger, but its intervals are too wide to tell that "
    "gain from none.",
)

# %% tags=["remove-input"]
sizes_table("chain")

# %% tags=["remove-input"]
claim(
    outcomes("chain", UPDATE_IDLE) == [FAILS, HOLDS, HOLDS]
    and size("literal", "chain", UPDATE_HELPS).low > LITTLE
    and outcomes("chain", BEST) == [UNSURE, HOLDS, HOLDS],
    "**Under `literal`, Update does more than the paper claims for it.** "
    "Alone it adds "
    f"{size('literal', 'chain', UPDATE_HELPS).mean:.0f} points on the chain. "
    f"All three changes add {size('literal', 'chain', WINS).mean:.0f}, so we "
    "cannot tell ReversedQ from Update alone.",
)
long_stages = PAPER["chain"].run(
    "fitted", [BASE, BACK], seeds=fewer.seeds, change={"stage_length": "long"}
)
remains = strict(lead(long_stages, BACK))
claim(
    outcomes("chain", BACK_HELPS) == [FAILS, HOLDS, HOLDS] and remains.high < 5,
    "**Backward's gain on the chain depends on the baseline.** It is about "
    "as large as the paper's under two readings, and a small loss under "
    "`literal`. A detail that the paper does not give can decide it. The "
    "baseline of `fitted` has short stages, and there Backward adds "
    f"{size('fitted', 'chain', BACK_HELPS).mean:.0f} points. Make those "
    f"stages long, and it adds only {signed(remains, 'z.1f')}.",
)
claim(
    outcomes("chain", NEEDS) == [HOLDS, HOLDS, FAILS],
    "**Whether ReversedQ needs Update there is open too.** Leaving Update out "
    f"costs {size('literal', 'chain', NEEDS).mean:.0f} points under "
    f"`literal`, and gains {-size('fitted', 'chain', NEEDS).mean:.0f} under "
    "`fitted`. The paper's tables cannot settle this, since they do not have "
    "that learner.",
)

# %% [markdown]
"""
## The claims about learning

### Does ReversedQ learn soonest?

The paper says that ReversedQ needs fewer episodes than the other four to reach the optimal policy.
On the chain even ReversedQ [falls short of that policy](14_regret.ipynb). So we time each learner
until it first scores 80 over a stretch of 50 episodes. One that never does is given the length of
the run.
"""

# %% tags=["hide-input"]
rows = []
for reading in READINGS:
    least = [min(saved(found[reading][env]), key=np.mean) for env in PAPER]
    rows.append([reading, *(signed(strict(x), "+z.0f") for x in least)])
rq.Table(
    ["Reading", "Lock", "Chain"],
    rows,
    "Episodes that ReversedQ saves on the next quickest, with 99.9% intervals",
)

# %% tags=["remove-input"]
K = PAPER["chain"].episodes
arrived = np.sum(time_to(found["literal"]["chain"][FULL], 80) < K)
claim(
    all(
        (soon == HOLDS) == (best == HOLDS)
        for env in PAPER
        for soon, best in zip(
            outcomes(env, SOONEST), outcomes(env, BEST), strict=True
        )
    )
    and arrived < seeds / 4,
    "ReversedQ is clearly the quickest just where it clearly scores the most. "
    "That is natural, since a score is an average over the whole run. Under "
    "`literal` on the chain, the run ends too soon to judge: "
    f"{arrived} of ReversedQ's {seeds} seeds reach 80.",
)

# %% [markdown]
"""
### Is it steady, and does it find the best policy?

The caption to the paper's Figure 1 says that on the lock ReversedQ's score varies little between
seeds, and that it consistently finds the optimal policy. We call it steady if it varies less than
the baseline does. To check the policy, we work out the exact regret of each episode. It is 0 only
if that episode's policy is optimal.
"""

# %% tags=["remove-input"]
shares = np.concatenate(list(optimal.values()))
claim(
    outcomes("lock", STEADY) == outcomes("lock", OPTIMAL) == EVERY
    and shares.min() > 0.5,
    "Both claims hold under every reading. ReversedQ's spread is at most "
    f"{max(spread(reading, FULL) for reading in READINGS):.0f} points. And in "
    f"every one of {len(shares)} runs, it played most of its last 100 "
    f"episodes by an optimal policy: {shares.mean():.0%} of them on average.",
)

# %% [markdown]
"""
### Is the sink why Update helps?

The paper explains Update's gain on the lock by the sink: where one mistake ends all hope, a stale
value costs more. It runs no test of this, so the test is ours. We give the sink a way out, and ask
whether more than half of the gain goes.

That lock is easier, which leaves fewer points to gain. So we measure the gain in two ways: in
points, and as a share of the points that the baseline misses. Going from a score of 60 to one of 70
gains 10 of the 40 missing points, or 25%. We give a verdict only where the two ways agree.
"""


# %% tags=["hide-input"]
def gained(results: rq.Results) -> str:
    points = signed(lead(results, UPDATE).mean(), "z.0f")
    share = signed(share_closed(results).mean(), "z.0f")
    return f"{points} points, or {share}%"


rows = [
    [reading, gained(found[reading]["lock"]), gained(forgiven[reading])]
    for reading in READINGS
]
rq.Table(
    ["Reading", "With the sink", "With a way out"],
    rows,
    f"Update's gain, on {lock_seeds} seeds with the sink and "
    f"{fewer.lock_seeds} with a way out",
)

# %% tags=["remove-input"]
claim(
    outcomes("lock", SINK) == [UNSURE, HOLDS, FAILS]
    and lead(forgiven["literal"], UPDATE).mean()
    < size("literal", "lock", UPDATE_HELPS).mean / 2,
    "Under `calibrated`, the gain goes with the sink, as the paper says. "
    "Under `fitted` it stays. Under `literal` most of the points go, but the "
    "share stays, so we cannot tell.",
)

# %% [markdown]
"""
## The answer
"""

# %% tags=["remove-input"]
claim(
    main_claim,
    "**If you cite the paper,** rely on its main claim. On its two problems "
    "and at its settings, the three changes together beat RandomizedQ, under "
    "each of our readings.",
)
claim(
    retimed.score.low > found["literal"]["chain"][FULL].score.high,
    "**If you implement ReversedQ,** set the fast value after $Q$ has "
    "changed. In our runs, the printed order learns the chain much less well.",
)

# %% [markdown]
"""
**If you quote the gain from one change,** say which baseline it was measured on. Such a gain can
turn on details that only the authors' code would settle. [The open points](11_open_points.ipynb),
an appendix, lists them.

All this is at the paper's settings, and at its sizes of problem.
[The next chapter](12_sensitivity.ipynb) changes both.

## Exercises

**1.** We timed the learners to a score of 80. Under `calibrated` on the lock, is ReversedQ the
quickest if we ask for 50, or for 90?
"""

# %% tags=["solution"]
early = saved(found["calibrated"]["lock"], level=50)
late = saved(found["calibrated"]["lock"], level=90)

# %% tags=["answer"]
claim(
    verdict(*early) == HOLDS and verdict(*late) == FAILS,
    "It goes both ways. ReversedQ reaches 50 first, by "
    f"{min(map(np.mean, early)):.0f} episodes. But it reaches 90 later than "
    f"the quickest of the others, by {-min(map(np.mean, late)):.0f} episodes. "
    "A claim about speed needs a finishing line.",
)

# %% [markdown]
"""
**2.** With the paper's own numbers of seeds, how many of the ten scores agree under `calibrated`?
Why does the count change?
"""

# %% tags=["solution"]
few = 0
for env, part in PAPER.items():
    for row, theirs in part.published.items():
        first = found["calibrated"][env][row].scores[: part.seeds]
        few += rq.agrees(rq.estimate(first), theirs)

# %% tags=["answer"]
many = len(agreeing("calibrated"))
claim(
    few > many,
    f"Then {few} agree, where {many} did above. With fewer seeds our "
    "intervals are wider, and a miss of a few points cannot be told from "
    "luck. Agreeing means only that two scores cannot be told apart. The "
    "command `reversedq reproduce` uses the paper's numbers of seeds, unless "
    "you give it others.",
)
