# %% [markdown]
"""
# The replication report

**Which of the paper's numbers and claims can you rely on?**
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
seeds = 20  # on the chain
lock_seeds = 200
reading = (
    "calibrated"  # shown beside `stated` in Figures 1 and 2, and Tables 1 and 2
)

# %% tags=["hide-cell"] mystnb={"code_prompt_show": "Show imports"}
import numpy as np
from scipy.special import stdtrit

import reversedq as rq
from reversedq.book.charts import label_curves, panels, short
from reversedq.book.page import Claims, show
from reversedq.book.sinks import run_swapped, share_closed, sink_verdict
from reversedq.book.study import PAPER, Study, implied_spread, late_scores
from reversedq.book.verdicts import FAILS, HOLDS, UNSURE, verdict

claim = Claims(globals(), seeds=20, lock_seeds=200, reading="calibrated")

# %% [markdown]
r"""
<!-- (readings)= -->
## Four readings of one paper

We wrote our program from the paper's text, and have not seen the authors' code. The text leaves
some things open, which we call *open points*. Above all, it describes its baseline, RandomizedQ,
but does not print it. A **reading** is one way to settle all that is open. So far the book has used
one, and here we use four. A conclusion that holds under all of them is unlikely to hang on our
guesses.

The paper gives ten scores, for five learners on two problems. Three of our four readings are
**fitted**: we chose them because they give some of those scores. When such a score then agrees with
the paper's, that confirms nothing.

- **`printed`** follows Algorithm 1 to the letter. It is fitted to nothing.
- **`calibrated`** is our default, the one that the book has used so far. It departs from Algorithm
  1 in [two places](05_algorithm.ipynb), and is fitted to the paper's two scores for ReversedQ.
- **`searched`** settles three open points differently from the default, and is fitted to all ten
  scores. One of its choices tells the learner some rewards in advance, which a real learner would
  not know.
- **`stated`** settles eight open points differently from the default. We picked its choices from
  thousands of combinations. Unlike `searched`, it tells the learner no rewards. And its baseline
  mixes the fast and slow estimates with the weights that the paper *states*. The other three
  readings swap those weights.

Despite its name, **`stated` is the most heavily fitted of the four**. It was chosen to match all
ten scores, and how much those on the lock vary between seeds.
[The next chapter](11_open_points.ipynb) explains each open point.

## The paper's figures and tables

One call reruns one of the paper's experiments under one reading. To its five learners we add a
sixth, ReversedQ without Update, which we need later.
"""

# %%
NO_UPDATE = "RandomizedQ-Backward-Init"
learners = [*rq.paper.LEARNERS, NO_UPDATE]
found = {
    name: {
        "lock": rq.paper.LOCK.run(name, learners, seeds=lock_seeds),
        "chain": rq.paper.CHAIN.run(name, learners, seeds=seeds),
    }
    for name in rq.paper.READINGS
}

# %% [markdown]
r"""
We show the default, which stays close to the printed algorithm, beside `stated`, which comes
closest to the paper's numbers. Remember that every score under `stated` is fitted. Under the
default, only ReversedQ's two scores are.

In the tables, ✓ marks a score that **agrees** with the paper's. That means that the two differ by
no more than $\sqrt{a^2 + b^2}$, where $\pm a$ and $\pm b$ are their 95% intervals. For example,
$50 \pm 3$ agrees with $54 \pm 4$, since the gap of 4 is less than 5. The rule allows for luck on
both sides.

### The lock
"""

# %% tags=["hide-input"]
SHOWN, BASE, FULL = [reading, "stated"], "RandomizedQ", "ReversedQ"
SIGNS = {HOLDS: "✓", FAILS: "✗", UNSURE: "?"}


def agrees(name: str, env: str, row: str) -> bool:
    return rq.agrees(found[name][env][row].score, PAPER[env].published[row])


def papers_figure(env: str, alt: str) -> None:
    figure, axes = panels(1, 2, height=3.3, sharey=True)
    for ax, name in zip(axes, SHOWN, strict=True):
        ends = PAPER[env].run(name, ["Oracle", "Random"], seeds=seeds)
        results = rq.Results(
            {row: found[name][env][row] for row in rq.paper.LEARNERS} | {**ends}
        )
        rq.plot_curves(results, ax).set(title=name, ylim=(-8, 108))
        label_curves(ax, [short(row) for row in results])
    axes[1].set_ylabel("")
    caption = f"Figure {PAPER[env].number} of the paper, rerun: the {env}. A point is the score "
    show(figure, caption + "of all the episodes so far, in its 95% band.", alt)


def papers_table(env: str) -> rq.Table:
    def cell(name: str, row: str) -> str:
        sign = SIGNS[HOLDS if agrees(name, env, row) else FAILS]
        return f"{found[name][env][row].score:.1f}\N{NO-BREAK SPACE}{sign}"

    part, count = PAPER[env], len(found[reading][env][BASE].scores)
    rows = [
        [short(r), f"{its:.1f}", *(cell(n, r) for n in SHOWN)]
        for r, its in part.published.items()
    ]
    caption = f"Table {part.number}. The {env}: {part.seeds} seeds in the paper, and {count} here"
    return rq.Table(["Learner", "Paper", *SHOWN], rows, caption)


papers_figure(
    "lock",
    alt="Under the default, Init and ReversedQ end near 80, and the other three near 50. Under "
    "stated, ReversedQ leads, then Update, then Init, with the baseline and Backward near 10.",
)
papers_table("lock")


# %% tags=["remove-input"]
def mean(name: str, env: str, row: str) -> float:
    return found[name][env][row].score.mean


claim(
    mean("calibrated", "lock", BASE) > PAPER["lock"].published[BASE].high + 20
    and np.median(late_scores(found["stated"]["lock"][BASE], 100)) < 50,
    "**On the lock, our default baseline is far stronger than the paper's.** It scores "
    f"{mean('calibrated', 'lock', BASE):.0f}, and the paper's scores "
    f"{PAPER['lock'].published[BASE].mean:.1f}. So under the default each change has less to mend. "
    f"Under `stated` the baseline scores {mean('stated', 'lock', BASE):.0f}, because on most seeds "
    "it ends the run without the large prize.",
)

# %% [markdown]
"""
### The chain
"""

# %% tags=["hide-input"]
papers_figure(
    "chain",
    alt="Both panels end alike: ReversedQ leads, then Init and Backward, then the baseline and "
    "Update. Under stated the baseline, Init and Backward rise early and then stall.",
)
papers_table("chain")

# %% tags=["remove-input"]
furthest = {
    name: max(
        abs(mean(name, "chain", r) - its.mean)
        for r, its in PAPER["chain"].published.items()
    )
    for name in found
}
claim(
    furthest["stated"] < furthest["calibrated"] < 8,
    "**On the chain, both readings end near the paper's scores.** None of the default's is more "
    f"than {np.ceil(furthest['calibrated']):.0f} points away, and none under `stated` is more than "
    f"{np.ceil(furthest['stated']):.0f}.",
)
start = {
    name: found[name]["chain"][BASE].returns[:, :200].mean() for name in found
}
claim(
    start["stated"] > 2 * start["calibrated"],
    "But they get there by different routes. The default's baseline climbs slowly throughout, "
    "while that of `stated` starts fast and then stalls. We compare only final scores with the "
    "paper, and two unlike learners can end on the same one.",
)

# %% [markdown]
"""
### How many of the ten scores come back?

A fitted score that agrees shows only that the paper's number *can* be had. So we count fitted
scores apart from the others.
"""


# %% tags=["hide-input"]
def agreeing(name: str, fitted: bool) -> str:
    rows = [
        agrees(name, env, row)
        for env, part in PAPER.items()
        for row in part.published
        if (row in part.fitted(name)) == fitted
    ]
    return f"{sum(rows)} of {len(rows)}" if rows else "–"


rows = [[name, agreeing(name, False), agreeing(name, True)] for name in found]
rq.Table(
    ["Reading", "Not fitted", "Fitted"],
    rows,
    "Scores that agree with the paper's",
)

# %% tags=["remove-input"]
extra = (
    PAPER["chain"]
    .run("stated", [BASE], seeds=2 * seeds, seed=seeds)[BASE]
    .scores
)
closer = rq.estimate(np.append(found["stated"]["chain"][BASE].scores, extra))
claim(
    agrees("stated", "chain", BASE)
    and not rq.agrees(closer, PAPER["chain"].published[BASE]),
    "Agreeing means only that two scores cannot be told apart, and more seeds make it harder. "
    f"With {3 * seeds} seeds, the baseline of `stated` scores {closer:.1f} on the chain, which no "
    f"longer agrees with the paper's {PAPER['chain'].published[BASE]:.1f}. So even `stated` is "
    "close to the paper, and not the same.",
)
literal = {
    env: (mean("printed", env, FULL), PAPER[env].published[FULL].mean)
    for env in PAPER
}
claim(
    literal["chain"][0] < literal["chain"][1] - 15,
    f"How far off is `printed`? On the lock its ReversedQ scores {literal['lock'][0]:.0f}, where "
    f"the paper's scores {literal['lock'][1]:.0f}. On the chain it scores "
    f"{literal['chain'][0]:.0f}, where the paper's scores {literal['chain'][1]:.0f}. That large "
    "miss is why our default departs from the printed algorithm.",
)

# %% [markdown]
"""
## The claims about scores

A claim can be true even where the numbers do not come back. Six claims in the paper's Section 5.2
say that one learner scores more than another. Each has a size: the difference in score.

- **Beats the baseline.** We measure ReversedQ minus RandomizedQ.
- **Beats each single change.** We measure ReversedQ minus the best learner that has one change.
- **Backward, Init and Update each help alone.** We measure the baseline with that one change, minus
  the baseline.
- **Update is critical.** The paper runs no test of this. We take it to mean that ReversedQ would
  score less without Update, and measure how much less.

On the chain the paper reports that Update alone does about as well as the baseline. So that is the
claim that we test there, and we take it to mean within 5 points.

We make dozens of comparisons, and among so many 95% intervals a few would mislead by chance. So
from here on every interval of ours is a **99.9%** one. A claim **holds** (✓) if its interval is
wholly on the claimed side, and **fails** (✗) if it is wholly on the other. Otherwise we **cannot
tell** (?), which does not mean no.

A small effect needs many seeds to show, so the close calls get more. Their sizes can therefore
differ a little from those in Tables 1 and 2. We fixed the counts from trial runs on other seeds,
with two exceptions. On the chain under `printed`, Init and Backward got more when their first seeds
could not tell. Such a second look at most doubles the risk of a false verdict, to 2 in 1,000.
"""

# %% tags=["hide-input"]
BACK, INIT, UPDATE = SINGLES = rq.paper.LEARNERS[1:4]
CLOSE_CALLS = [  # the reading, the problem, the learners, and how many times the usual seeds
    ("printed", "lock", [BASE, BACK, INIT, FULL], 4),
    ("calibrated", "lock", [BASE, BACK], 2),
    ("searched", "lock", [BASE, BACK], 2),
    ("stated", "lock", [BASE, BACK], 5),
    ("printed", "chain", [BASE, BACK], 8),
    ("printed", "chain", [FULL], 5),
    ("printed", "chain", [INIT], 2),
]
scores = {
    (name, env): {row: runs.scores for row, runs in found[name][env].items()}
    for name in found
    for env in PAPER
}
for name, env, rows, times in CLOSE_CALLS:
    usual = len(found[name][env][BASE].scores)
    for row, runs in (
        PAPER[env]
        .run(name, rows, seeds=(times - 1) * usual, seed=usual)
        .items()
    ):
        scores[name, env][row] = np.append(scores[name, env][row], runs.scores)

CLAIMS = {  # a learner, and those that it is said to beat
    "Beats the baseline": (FULL, [BASE]),
    "Beats each single change": (FULL, SINGLES),
    "Backward helps alone": (BACK, [BASE]),
    "Init helps alone": (INIT, [BASE]),
    "Update helps alone": (UPDATE, [BASE]),
    "Update is critical": (FULL, [NO_UPDATE]),
}
LITTLE = (
    "Update helps alone",
    "chain",
)  # where the claim is that it changes little


def strict(values: np.ndarray) -> rq.Estimate:
    """The mean with its 99.9% interval, which is the one that `verdict` uses."""
    n, usual = len(values), rq.estimate(values)
    widening = stdtrit(n - 1, 0.9995) / stdtrit(n - 1, 0.975)
    return rq.Estimate(usual.mean, usual.ci95 and usual.ci95 * widening)


def judge(what: str, env: str, name: str) -> tuple[rq.Estimate, str]:
    """A claim's size and its verdict, from all the seeds that both learners ran."""
    (better, others), ran = CLAIMS[what], scores[name, env]
    gaps = [
        ran[better][: len(ran[row])] - ran[row][: len(ran[better])]
        for row in others
    ]
    least = min(gaps, key=np.mean)
    return strict(least), verdict(
        *([5 - least, 5 + least] if (what, env) == LITTLE else gaps)
    )


judged = {
    (what, env): {n: judge(what, env, n) for n in found}
    for what in CLAIMS
    for env in PAPER
}


def title(what: str, env: str) -> str:
    return "Update alone does little" if (what, env) == LITTLE else what


def signed(value: object, spec: str = "+z.1f") -> str:
    return format(value, spec).replace("-", "−")


INKS = {HOLDS: "#0072B2", FAILS: "#D55E00", UNSURE: "#999999"}
figure, axes = panels(1, 2, height=8.4, sharex=True)
for ax, env in zip(axes, PAPER, strict=True):
    names, published = {}, PAPER[env].published
    for place, (what, (better, others)) in enumerate(CLAIMS.items()):
        y = 6.6 * place
        ax.text(
            0, y, title(what, env), va="center", fontweight="bold", fontsize=10
        )
        for name, (ours, outcome) in judged[what, env].items():
            names[y := y + 1] = name
            ax.barh(
                y,
                ours.mean,
                color=INKS[outcome],
                xerr=ours.ci95,
                error_kw={"lw": 1},
            )
            words = f"{SIGNS[outcome]} {signed(ours.mean)}"
            ax.text(
                np.clip(ours.high, 0, 76) + 2, y, words, va="center", fontsize=9
            )
        names[y := y + 1] = "the paper"
        theirs = [
            published[better].mean - published[r].mean
            for r in others
            if r in published
        ]
        gap = min(theirs, default=0)
        ax.barh(y, gap, fill=False, linewidth=0.8)
        ax.text(
            max(gap, 0) + 2,
            y,
            signed(gap) if theirs else "not run",
            va="center",
            fontsize=9,
        )
        ax.plot([0, 0], [y - 4.5, y + 0.5], color="black", linewidth=0.8)
    ax.set_yticks(list(names), names.values(), fontsize=9)
    ax.set(
        title=env.capitalize(),
        xlabel="Difference in score",
        xlim=(-12, 98),
        ylim=(y + 1, -1),
    )
    ax.set_ylabel("Reading")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
keys = [axes[0].barh(0, 0, color=ink) for ink in INKS.values()]
figure.legend(
    keys,
    [f"{SIGNS[each]} {each}" for each in INKS],
    loc="outside upper center",
    ncols=3,
)
show(
    figure,
    "The size of each claimed effect under each reading, with its 99.9% interval. A hollow bar is "
    f"the same difference in the paper's table. There are {Study(seeds, lock_seeds)}, and up to "
    "eight times as many for the close calls.",
    alt="Bars for six claims on each problem. ReversedQ beats its baseline, and Init helps, in "
    "every case. Backward does little on the lock. Under the printed reading, effects on the chain "
    "are small. Whether Update is critical changes sign from one reading to another.",
)


# %% tags=["remove-input"]
def under(what: str, env: str, outcome: str = HOLDS) -> list[str]:
    return [
        name
        for name, (_, given) in judged[what, env].items()
        if given == outcome
    ]


def size(what: str, env: str, name: str) -> float:
    return judged[what, env][name][0].mean


EVERY, FITTED, WEAK = list(found), list(found)[1:], ["searched", "stated"]
WINS, BEST, BACKWARD, START, TIMING, CRITICAL = CLAIMS
claim(
    all(
        under(what, env) == EVERY
        for what in (WINS, START, TIMING)
        for env in PAPER
    ),
    "**Three claims hold under every reading, on both problems.** ReversedQ beats its baseline. "
    "Init helps by itself. Update by itself helps on the lock, and does little on the chain.",
)
claim(
    size(WINS, "chain", "printed") < 10
    and under(BACKWARD, "chain", FAILS) == ["printed"]
    and under(BACKWARD, "chain") == under(BEST, "chain") == FITTED,
    "**On the chain, `printed` is the odd one out.** Followed to the letter, ReversedQ still beats "
    f"the baseline, but only by {size(WINS, 'chain', 'printed'):.1f} points. Under the default it "
    f"does so by {size(WINS, 'chain', 'calibrated'):.0f}. And under `printed`, Backward alone "
    f"costs {-size(BACKWARD, 'chain', 'printed'):.1f} points, where under the default it adds "
    f"{size(BACKWARD, 'chain', 'calibrated'):.0f}.",
)
claim(
    under(BEST, "lock") == under(CRITICAL, "lock") == WEAK
    and under(BEST, "lock", FAILS)
    == under(CRITICAL, "lock", FAILS)
    == EVERY[:2],
    "**On the lock, the readings split in two.** Under `searched` and `stated` the baseline is "
    "weak, as the paper's is, and ReversedQ needs Update. Under `printed` and the default the "
    "baseline is strong. There Init alone scores a little more than ReversedQ, and so does "
    "ReversedQ without Update.",
)
claim(
    under(CRITICAL, "chain") == ["printed"]
    and under(CRITICAL, "chain", FAILS) == ["stated"],
    "**On the chain, whether Update is critical depends on the reading.** Under `printed`, "
    "ReversedQ does better with Update than without it. Under `stated` it does worse. Under the "
    "other two we cannot tell.",
)
theirs = [PAPER["lock"].published[row] for row in (BASE, BACK)]
claim(
    under(BACKWARD, "lock") == EVERY[:3]
    and under(BACKWARD, "lock", FAILS) == ["stated"]
    and rq.agrees(*theirs),
    "**Backward alone does little on the lock.** It adds "
    f"{size(BACKWARD, 'lock', 'calibrated'):.1f} points under the default, and costs "
    f"{-size(BACKWARD, 'lock', 'stated'):.1f} under `stated`. Effects so small need hundreds "
    "of seeds to show, which is why its own chapter saw none. The paper's table shows a larger "
    "gain, but one that its own wide intervals cannot tell from none.",
)

# %% [markdown]
"""
Where we cannot tell, the interval still says how large the effect could be.
"""

# %% tags=["hide-input"]
rows = [
    [
        f"{what}, on the {env}",
        name,
        f"{signed(each.low)} to {signed(each.high)}",
    ]
    for (what, env), cells in judged.items()
    for name, (each, outcome) in cells.items()
    if outcome == UNSURE
]
rq.Table(
    ["Claim", "Reading", "Points"],
    rows,
    "The undecided claims, with their 99.9% intervals",
)

# %% [markdown]
"""
## The claims about learning

### Does it converge sooner?

The paper says that ReversedQ needs fewer episodes than the other four to reach the optimal policy.
On the chain even ReversedQ [falls short of it](14_regret.ipynb). So we time each learner until it
first scores 80 over a stretch of 50 episodes. One that never does is given the length of the run.
The table shows how many episodes ReversedQ saves, against the quickest of the other four.
"""


# %% tags=["hide-input"]
def time_to(runs: rq.Runs, level: float) -> np.ndarray:
    totals = runs.scale(runs.returns).cumsum(axis=1)
    there = (totals[:, 50:] - totals[:, :-50]) / 50 >= level
    return np.where(
        there.any(axis=1), there.argmax(axis=1) + 51, totals.shape[1]
    )


def sooner(results: rq.Results, level: float = 80) -> tuple[rq.Estimate, str]:
    saved = [
        time_to(results[row], level) - time_to(results[FULL], level)
        for row in (BASE, *SINGLES)
    ]
    return strict(min(saved, key=np.mean)), verdict(*saved)


soon = {
    env: {name: sooner(found[name][env]) for name in found} for env in PAPER
}
rows = [
    [
        name,
        *(
            f"{signed(soon[env][name][0], '+z.0f')} {SIGNS[soon[env][name][1]]}"
            for env in PAPER
        ),
    ]
    for name in found
]
rq.Table(
    ["Reading", "Lock", "Chain"],
    rows,
    "Episodes that ReversedQ saves on the next quickest",
)

# %% tags=["remove-input"]
quickest = {
    env: [name for name in found if soon[env][name][1] == HOLDS]
    for env in PAPER
}
claim(
    all(quickest[env] == under(BEST, env) for env in PAPER),
    "ReversedQ is clearly the quickest under just those readings where it also scores the most. "
    "That is natural, since the score is an average over the whole run.",
)

# %% [markdown]
"""
### Is it steady on the lock?

The paper's caption to Figure 1 says that ReversedQ's score varies little between seeds, and that it
consistently finds the optimal policy. We measure the first by the **spread**, which is the standard
deviation of the score between seeds. The paper's own spreads follow from its intervals.
"""

# %% tags=["hide-input"]
ddof = min(1, lock_seeds - 1)  # one seed has no spread
rows = [
    [
        n,
        *(
            np.std(found[n]["lock"][row].scores, ddof=ddof)
            for row in (BASE, FULL)
        ),
    ]
    for n in found
]
rows.append(
    ["the paper", *(implied_spread(PAPER["lock"], row) for row in (BASE, FULL))]
)
rq.Table(["Reading", BASE, FULL], rows, "The spread on the lock", digits=1)

# %% tags=["remove-input"]
some = max(lock_seeds // 4, 1)
optimal, steadier = [], []
for name in found:
    regret = (
        PAPER["lock"].run(name, [FULL], seeds=some, regret=True)[FULL].regret
    )
    optimal += list((regret[:, -100:] == 0).mean(axis=1) > 0.5)
    off = {
        row: abs(runs.scores - runs.score.mean)
        for row, runs in found[name]["lock"].items()
    }
    steadier.append(verdict(off[BASE] - off[FULL]))
claim(
    set(steadier) == {HOLDS} and all(optimal),
    "Both parts hold. ReversedQ is steadier than the baseline under every reading. We also checked "
    f"its policies exactly, on {some} seeds under each reading. In every one of those runs, most "
    "of its last 100 episodes were played by an optimal policy.",
)

# %% [markdown]
"""
## The claims about Update

### Is the sink why it helps on the lock?

The paper explains Update's gain on the lock by the sink: where one mistake ends all hope, stale
values cost more. If so, most of the gain should go when the sink does.
[The chapter on Update](07_update.ipynb) tries that under the default, with a lock whose sink has a
way out. Here is the same test under every reading.

That lock is easier, which leaves fewer points to gain. So we measure the share of the baseline's
missing points that Update wins back. Going from a score of 60 to one of 70 wins back 10 of the 40
missing points, or 25%. The last column gives the verdict. The paper's explanation holds if over
half of that share goes when the sink has a way out.
"""

# %% tags=["hide-input"]
rows, sink = [], {}
for name in found:
    swapped = run_swapped(Study(1, max(lock_seeds // 2, 1), name))
    sink[name] = sink_verdict("lock", found[name], swapped)
    shares = (
        signed(strict(share_closed(both["lock"])), "z.0f")
        for both in (found[name], swapped)
    )
    rows.append([name, *shares, SIGNS[sink[name]]])
header = ["Reading", "With the sink", "With a way out", "Verdict"]
rq.Table(
    header,
    rows,
    "The share of the missing points that Update wins back, in percent",
)

# %% tags=["remove-input"]
claim(
    sink["calibrated"] == HOLDS and sink["stated"] == FAILS,
    "Under the default, the gain goes with the sink, as the paper says. Under `stated` Update wins "
    "back as much or more without the sink. So the explanation fits one baseline and not another.",
)

# %% [markdown]
"""
### Does each of its parts help?

Update has [three parts](07_update.ipynb). It publishes the slow estimate at every visit, it drops
the resets, and it changes the weights of the mix. The paper argues for each, but runs them only
together. Here we add one at a time to the baseline, on the lock.
"""

# %% tags=["hide-input"]
PARTS = {
    "per-step": "Every visit",
    "no-reset": "No resets",
    "weights": "New weights",
}
alone = {
    part: rq.ReversedQ(backward=False, update=[part], init=False)
    for part in PARTS
}
added = {}
for name in found:
    for part, runs in PAPER["lock"].run(name, alone, seeds=some).items():
        added[name, part] = runs.scores - scores[name, "lock"][BASE][:some]
rows = [
    [name, *(signed(strict(added[name, part]), "+z.0f") for part in PARTS)]
    for name in found
]
rq.Table(
    ["Reading", *PARTS.values()],
    rows,
    f"Points that one part adds, on {some} seeds",
)

# %% tags=["remove-input"]
claim(
    all(verdict(added[name, "per-step"]) == HOLDS for name in found)
    and [verdict(added[name, "weights"]) for name in found]
    == [FAILS, FAILS, FAILS, HOLDS],
    "Publishing at every visit helps under every reading. What the new weights do depends on the "
    "old ones. The baseline of `stated` leans on its slow estimate, so the new weights shift it "
    "toward the fast one, and help. The other three baselines lean on the fast estimate, so the "
    "same new weights shift them toward the slow one, and hurt.",
)

# %% [markdown]
r"""
## What we have not scored

Three more remarks of the paper's get no verdict, because they name no result to test.

- It says that Update *raises* the slow estimate's weight, from $1 - \eta$ to $\eta$. That is a
  matter of arithmetic, and [the next chapter](11_open_points.ipynb) takes it up.
- It says that the two `min`s in Algorithm 1 are inherited, and what they are for. It does not say
  that they change a score.
- It calls the three changes *synergistic*, without saying what that means. It can hardly mean that
  together they gain more than [the sum of their gains](09_together.ipynb), since in its own tables
  they do not.

## The answer
"""

# %% tags=["remove-input"]
claim(
    all(
        under(what, env) == EVERY
        for what in (WINS, START, TIMING)
        for env in PAPER
    ),
    "**Rely on the main claim.** At the paper's settings ReversedQ beats its baseline on both "
    "problems, under every reading. On the lock it is steady, and finds the optimal policy. Init "
    "helps on both problems, and Update helps on the lock.",
)
claim(
    under(BACKWARD, "chain") == FITTED
    and all(
        under(CRITICAL, env) and under(CRITICAL, env, FAILS) for env in PAPER
    ),
    "**Be careful with the rest.** Backward's large gain on the chain needs a departure from the "
    "printed algorithm. Whether Update still helps, once the other two changes are in, depends on "
    "details of a baseline that the paper does not print.",
)
claim(
    agreeing("printed", False).startswith("0 "),
    "**The numbers can be had, but not from the printed algorithm.** Followed to the letter, it "
    f"gives {agreeing('printed', False)} scores. The default gives {agreeing('calibrated', False)} "
    "that it was not fitted to. `stated` comes close to all ten, as a fit.",
)

# %% [markdown]
"""
All this is at the paper's settings, on its two problems. [Sensitivity](12_sensitivity.ipynb)
changes those, and [Peers](13_peers.ipynb) tunes every learner.

## Exercises

**1.** We timed the learners to a score of 80, and on the lock the default gave no verdict. What if
we ask for 50, or for 90?
"""

# %% tags=["solution"]
early, late = (sooner(found["calibrated"]["lock"], level) for level in (50, 90))

# %% tags=["answer"]
claim(
    (early[1], late[1]) == (HOLDS, FAILS),
    f"Then it goes both ways. ReversedQ reaches 50 first, by {early[0].mean:.0f} episodes. But "
    f"it reaches 90 later than the quickest of the others, by {-late[0].mean:.0f} episodes. A "
    "claim about speed needs a finishing line.",
)

# %% [markdown]
"""
**2.** With the paper's own seed counts, how many of the default's ten scores agree? Why does the
count change?
"""

# %% tags=["solution"]
few = sum(
    rq.agrees(
        rq.estimate(found["calibrated"][env][row].scores[: part.seeds]), theirs
    )
    for env, part in PAPER.items()
    for row, theirs in part.published.items()
)

# %% tags=["answer"]
many = sum(
    agrees("calibrated", env, row) for env in PAPER for row in rq.paper.LEARNERS
)
claim(
    few > many,
    f"Then {few} agree, where {many} did above. With fewer seeds our intervals are wider, and a "
    "miss of a few points cannot be told from luck. `reversedq reproduce` uses the paper's counts "
    "unless you give it others.",
)
