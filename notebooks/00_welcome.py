# %% [markdown]
"""
# ReversedQ, line by line

ReversedQ is a form of Q-learning for tasks that come in episodes of a fixed length. It explores
without ever acting at random. It starts by assuming the best of every action. It then keeps several
estimates of each action's value, learned at random rates, and trusts the most hopeful. So an action
stays attractive until it has been tried enough.

That much comes from an earlier method, RandomizedQ. ReversedQ makes three changes to it, each so
that experience counts sooner:

- **Backward.** It learns from an episode's last step first. News of a late reward can then reach
  the first step in one episode, where it used to move back one step an episode.
- **Update.** It uses what it learns at once, and keeps it. RandomizedQ holds some estimates back
  until a batch of visits is complete, and then starts them afresh.
- **Init.** It starts each value at the most that can be earned. RandomizedQ starts at twice that,
  and has the excess to unlearn.

This book is a companion to the paper that proposes ReversedQ
([Miskala-Dinç and Prins, 2026](https://arxiv.org/abs/2605.20592)). The paper tests on two problems
that are hard to explore. In the **lock**, a single wrong action loses the large prize. In the
**chain**, the large prize is a long walk away. Here is our rerun of both.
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

# %% tags=["parameters", "remove-cell"]
seeds = 8  # on the chain
lock_seeds = 40
reading = "calibrated"

# %% tags=["remove-input"]
import reversedq as rq
from reversedq.book.charts import label_curves, panels, short
from reversedq.book.page import Claims, show
from reversedq.book.study import PAPER, Study, gain

claim = Claims(globals(), seeds=8, lock_seeds=40, reading="calibrated")
study = Study(seeds, lock_seeds, reading)
found = study.run(rq.paper.LEARNERS)

figure, axes = panels(1, 2, height=3.1, sharey=True)
for ax, (env, results) in zip(axes, found.items(), strict=True):
    rq.plot_curves(results, ax).set(title=env.capitalize(), ylim=(-5, 100))
    label_curves(ax, [short(label) for label in results])
axes[1].set_ylabel("")
show(
    figure,
    "RandomizedQ, each change added to it alone, and ReversedQ, which has all three. Acting at "
    "random scores 0, and acting optimally from the start scores 100. The bands are 95% "
    f"intervals, from {study}. A seed is one run.",
    alt="Five learning curves on each problem. On the lock, ReversedQ and Init end near 80, and "
    "the other three near 50. On the chain ReversedQ ends near 60, Backward and Init near 40, and "
    "Update and RandomizedQ near 20.",
)

# %% [markdown]
"""
To watch it learn, open [the playground](../book/playground.md).

## What we found
"""


# %% tags=["remove-input"]
def score(env: str, learner: str) -> str:
    return f"{found[env][learner].score.mean:.0f}"


claim(
    all(gain(results, "ReversedQ").low > 0 for results in found.values()),
    f"**ReversedQ does beat RandomizedQ.** It scores {score('lock', 'ReversedQ')} to "
    f"RandomizedQ's {score('lock', 'RandomizedQ')} on the lock, and {score('chain', 'ReversedQ')} "
    f"to its {score('chain', 'RandomizedQ')} on the chain.",
)
added = {
    change: [
        gain(results, f"RandomizedQ-{change}").mean
        for results in found.values()
    ]
    for change in ("Init", "Backward", "Update")
}
claim(
    min(added["Init"]) > 10
    and added["Backward"][0] < 5 < added["Backward"][1]
    and added["Update"][0] > 5 > abs(added["Update"][1])
    and gain(found["lock"], "RandomizedQ-Init", "ReversedQ").low > 0,
    "**The changes help in different places.** Init helps on both problems. Backward helps mostly "
    "on the chain, whose episodes are long. Update helps only on the lock. There our Init alone "
    "does a little better than all three together, which is not so in the paper.",
)
# These are the settings that the chapter on peers finds by tuning, on other seeds.
rivals = {
    "tuned": rq.ReversedQ(ensemble=1, kappa=0.01),
    "plain": rq.UCBQ(bonus=0, backward=True),
}
rivals["baseline"] = rq.ReversedQ(
    backward=False, update=False, init=False, ensemble=1, kappa=0.01, eta=0.01
)
raced = [
    study.on(env, rivals | {"model": rq.UCBVI(bonus=bonus)})
    for env, bonus in (("lock", 0), ("chain", 0.01))
]
claim(
    all(abs(gain(results, "tuned", "plain").mean) < 10 for results in raced)
    and abs(gain(raced[0], "tuned", "baseline").mean) < 10
    and all(gain(results, "model", "tuned").low > 0 for results in raced),
    "**On these two problems, the simple ideas do most of the work.** Q-learning with Backward and "
    "Init, but with one estimate and no random rates, comes within 10 points of a tuned ReversedQ. "
    "On the lock, so does our RandomizedQ once it is tuned too. "
    "A tuned learner that builds a model of the problem [beats ReversedQ](13_peers.ipynb).",
)

# %% [markdown]
"""
The several estimates are there for [noisy rewards](12_sensitivity.ipynb), which these two problems
lack. Even with them, bad luck can make ReversedQ
[give up the best action for good](14_regret.ipynb).

## How far to trust our rerun

We are independent of the paper's authors, and have not seen their code.

**Our ReversedQ departs from the printed algorithm in two places.** When we follow the printed
algorithm to the letter, we do not get the paper's scores. We chose the two departures because they
bring ReversedQ's scores back. So where our ReversedQ agrees with the paper's, we have made it
agree, and that confirms nothing.
"""

# %% tags=["remove-input"]
theirs = {env: part.published["RandomizedQ"] for env, part in PAPER.items()}
claim(
    found["lock"]["RandomizedQ"].score.low > theirs["lock"].high
    and rq.agrees(found["chain"]["RandomizedQ"].score, theirs["chain"]),
    "**Our RandomizedQ is a reconstruction,** since the paper does not print it. RandomizedQ acts "
    "on a weighted mix of two estimates, and ours swaps the two weights that the paper states. On "
    "the chain it then scores as the paper's does. On the lock it is far stronger: it scores "
    f"{score('lock', 'RandomizedQ')}, where the paper's scores "
    f"{theirs['lock'].mean:.1f}.",
)

# %% [markdown]
"""
[The replication report](10_report.ipynb) therefore tests each claim under four ways of reading the
paper. ReversedQ beats RandomizedQ under all four. But if the printed algorithm is followed to the
letter, its lead on the chain is small.

## Where to start

| You want to | Read |
| --- | --- |
| Learn the algorithm | [The setting](01_setting.ipynb), then on in order |
| Implement it today | [Algorithm 1, line by line](05_algorithm.ipynb) |
| Know what to trust in the paper | [The replication report](10_report.ipynb) |
| Pick a learner, and run it on your problem | [Your own problem](16_own_problem.ipynb) |
| Change a number and rerun | [Rerunning the notebooks](../book/rerunning.md) |
| Look up a word | [The glossary](../book/glossary.md) |

We assume that you know tabular Q-learning. Each chapter is a notebook that you can download and
run. In a clone, `make lab` opens them all, and `make book` builds these pages afresh. Results are
computed when the book is built, including those in sentences. The one exception is a long search
through ways of reading the paper, whose results are saved.

## From the paper to this book

| In the paper | Here |
| --- | --- |
| Sections 1 and 2: optimism and bonuses | [From Q-learning to ReversedQ](03_build_up.ipynb) |
| Section 2: the other methods | [Peers](13_peers.ipynb) |
| Section 3: episodes, values and regret | [The setting](01_setting.ipynb) |
| Section 3.1: ensembles | [Random rates](04_random_rates.ipynb) |
| Section 3.1: the baseline | [RandomizedQ](05b_randomizedq.ipynb) |
| Algorithm 1 | [Algorithm 1, line by line](05_algorithm.ipynb) |
| Section 4.1, and line 9 | [The backward pass](06_backward.ipynb) |
| Section 4.2, and lines 18 to 20 | [Update](07_update.ipynb) |
| Section 4.3, and line 1 | [Initialisation](08_init.ipynb) |
| Section 5: the score | [The setting](01_setting.ipynb) |
| Section 5: the hyperparameters | [Sensitivity](12_sensitivity.ipynb) |
| Section 5.1: the lock (BDCL) and the chain | [The two environments](02_environments.ipynb) |
| Section 5.2: the changes combined | [All together](09_together.ipynb) |
| Figures 1 and 2, and Tables 1 and 2 | [The replication report](10_report.ipynb) |
| Section 6: a regret bound | [What the guarantee needs](14_regret.ipynb) |
| Section 6: worlds that change | [When the world changes](17_changing_worlds.ipynb) |
| What it leaves unsaid | [The open points](11_open_points.ipynb) |

On the book's web pages, you can also go straight to a line of Algorithm 1:
<a href="05_algorithm.html#line-1">1</a> (the start),
<a href="05_algorithm.html#line-2">2 to 8 and 22</a> (playing),
<a href="05_algorithm.html#line-9">9 and 10</a> (the backward pass),
<a href="05_algorithm.html#line-11">11 and 12</a> (the random rates),
<a href="05_algorithm.html#line-13">13 and 14</a> (learning),
<a href="05_algorithm.html#line-15">15 and 17</a> (the fast value),
<a href="05_algorithm.html#line-16">16, 18 and 19</a> (the slow value),
<a href="05_algorithm.html#line-20">20</a> (the mix), or
<a href="05_algorithm.html#line-21">21</a> (the count).
"""
