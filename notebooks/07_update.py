# %% [markdown]
"""
# Update and restart timing

**Why does doing away with stages help on the lock, and not on the chain?**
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
from reversedq.book.charts import PUBLISHED, band, colour, panels
from reversedq.book.page import Claims, show
from reversedq.book.sinks import run_swapped
from reversedq.book.study import NOISY_BANDIT, PAPER, Study, gain, same_runs

claim = Claims(globals(), seeds=8, lock_seeds=50)

# %% [markdown]
r"""
## What holds the baseline back

RandomizedQ's slow members learn at every visit. But [as we saw](05b_randomizedq.ipynb), the largest
is published only when a stage ends, and then all of them are reset. So the number that helps to
choose the actions is up to a whole stage out of date. We will call it **stale**.

## The lines that change

The paper's **Update** change has three parts. Its full name there is *update and restart timing*,
where a restart is what we call a reset.

1. Publish at every visit, and not only when a stage ends.
2. Never reset the slow members.
3. In the mix, give the largest fast member the weight $\eta$, and not $1 - \eta$. The published
   value keeps its $\eta$, so the two now count equally. (That is the change from *our* baseline.
   The paper states other weights for its own, and we will try those too.)

We call the first two the **new timing**, and the third the **new weights**. Each replaces one
method of the baseline's class.
"""


# %%
class Update(rq.plain.RandomizedQ):
    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        self.move(i, s, a, r, s_next)
        self.publish(i, s, a)  # at every visit
        self.set_q(i, s, a)
        self.set_fast_value(i, s)
        self.N[i, s, a] += 1
        self.M[i, s, a] += 1  # no stage ever ends, so nothing is reset

    def mix(self, i: int, s: int, a: int) -> float:
        fast = self.Q_tilde_j[i, s, a].max()
        return self.eta * fast + self.eta * self.Q_breve[i, s, a]


# %% tags=["remove-input"]
claim(
    same_runs(Update, "RandomizedQ-Update"),
    "This class earns exactly what the built-in `RandomizedQ-Update` does, episode by episode.",
)

# %% [markdown]
r"""
## What a stale value does

A late number does harm only if it changes a choice. So take the last of five steps, and give it two
actions, which we will call doors. The good door always pays 0.25, and the bad door never pays. One
try of each is enough to tell them apart, and the fast members soon know the truth.

Both published values start at 2. The learner prefers the good door, so that door is the first to
finish a stage. Say that its published value then drops to 0.6. The bad door has had too few tries
to finish a stage, so its value is still 2. With five steps, $\eta$ is 0.31, and the baseline mixes
0.69 of the largest fast member with 0.31 of the published value.

| Door | Largest fast member | Published | Mix |
| --- | --- | --- | --- |
| Good | 0.25 | 0.6 | 0.36 |
| Bad | 0 | 2, stale | **0.62** |

**The stale value overrules the fast members**, and the learner turns to the door that it knows is
bad. Worse, trying that door corrects nothing, because nothing is published until its stage ends. So
it must go on trying it for the rest of the stage.

Under the new timing every try should count at once. We play just this step, with the baseline and
with the new timing alone.
"""


# %%
class NewTiming(Update):
    mix = rq.plain.RandomizedQ.mix  # keep the baseline's weights


def play(kind: type, seed: int) -> list:
    """For each episode: the door taken, and both doors' published values."""
    learner = kind(H=5, S=4, A=2, rng=np.random.default_rng(seed))
    seen = []
    for _ in range(20):
        door = learner.act(h=4, s=0)  # 0 is the bad door, and 1 the good
        seen.append([door, *learner.Q_breve[4, 0]])
        learner.visit(i=4, s=0, a=door, r=0.25 * door, s_next=0)
    return seen


staged = np.array([play(rq.plain.RandomizedQ, seed) for seed in range(50)])
prompt = np.array([play(NewTiming, seed) for seed in range(50)])

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3, sharey=True)
episode = np.arange(1, 21)
drawn = {"RandomizedQ": staged[0], "New timing": prompt[0]}
for ax, (title, run) in zip(axes, drawn.items(), strict=True):
    for door, label, dashes, mark in (
        (1, "Good door", "-", "ko"),
        (0, "Bad door", "--", "kx"),
    ):
        value, taken = run[:, 1 + door], run[:, 0] == door
        ax.step(
            episode, value, dashes, where="mid", color=PUBLISHED, label=label
        )
        ax.plot(episode[taken], value[taken], mark, markersize=5)
    ax.set(title=title, xlabel="Episode", xticks=[1, 5, 10, 15, 20])
axes[0].set(ylabel="Published value", ylim=(0, 2.1))
axes[1].legend(loc="upper right")
show(
    figure,
    "The two doors' published values in one run. A dot marks each choice of the good door, and a "
    "cross each choice of the bad one. Look for the baseline's row of crosses. It starts and ends "
    "one episode late, because Q takes in a new published value only at that door's next visit.",
    alt="Under the baseline the good door's value drops from 2 first. A row of crosses follows on "
    "the bad door's line, still at 2, until that drops too. Under the new timing both values fall "
    "at once, and there are fewer crosses.",
    live="doors",
)

# %% tags=["remove-input"]
slow, quick = (
    rq.estimate((runs[..., 0] == 0).sum(axis=1)) for runs in (staged, prompt)
)
above = np.mean(prompt[:, -1, 1] > prompt[:, -1, 2])
claim(
    quick.high < 0.7 * slow.low and above > 0.5,
    f"Over {len(staged)} runs, the baseline takes the bad door {slow.mean:.1f} times on average, "
    f"and the new timing takes it {quick.mean:.1f} times. Yet even with the new timing, the bad "
    f"door's published value ends above the good door's in {above:.0%} of the runs.",
)

# %% [markdown]
r"""
Why can the bad door's published value end higher? A published value falls only when its door is
tried. The learner stops trying the bad door as soon as that door loses the *mix*, which also holds
the fast members. So the bad door keeps some of its starting hope, and does no harm with it.

## How large a lead does it take?

We can say just when a published value overrules the fast members. It takes three numbers.

- The **gap** is how much better the right action truly is. We suppose that the fast members have
  learned it. For the doors it is 0.25.
- The **lead** is how far the wrong action's published value stands above the right action's. In
  the table it is 2 − 0.6 = 1.4.
- The **share** is the published value's part of the mix. For our baseline it is $\eta$, and the
  fast members have the rest.

The lead pulls the mix toward the wrong action, by share × lead. The gap pulls it toward the right
one, by (1 − share) × gap. So the wrong action wins when its lead is above a **limit**:

$$
\text{limit} = \text{gap} \times \frac{1 - \text{share}}{\text{share}}.
$$

For the doors, the limit is 0.25 × 0.69 / 0.31 = 0.56. The stale lead of 1.4 is well above it, so
the bad door wins. Once its lead is below 0.56, the bad door is left alone.

## On the lock and the chain

Now we run the whole of Update on the paper's two problems, with a `Study` as before.
"""

# %%
PAIR = ["RandomizedQ", "RandomizedQ-Update"]
study = Study(seeds, lock_seeds)
found = study.run(PAIR)

# %% tags=["hide-input"]
show(
    beside_paper(found),
    f"The baseline with and without Update, over {study}. The diamonds are the paper's final "
    "scores. Bands and bars are 95% intervals.",
    alt="On the lock Update ends a little above our baseline, and level with the paper's Update; "
    "the paper's baseline is far lower. On the chain the two curves almost coincide, as the "
    "paper's two scores do.",
)

# %% tags=["remove-input"]
whole = {env: gain(found[env], PAIR[1]) for env in PAPER}
ours, theirs = found["lock"][PAIR[1]].score, PAPER["lock"].published[PAIR[1]]
claim(
    whole["lock"].low > 4
    and abs(whole["chain"].mean) < 2
    and abs(ours.mean - theirs.mean) < 3,
    f"Update helps on the lock and not on the chain, as in the paper. {gains_told(found, PAIR[1])} "
    f"With Update we score {ours.mean:.0f} on the lock, close to the paper's {theirs.mean:.0f}. "
    "Our gain is smaller because [our baseline](05b_randomizedq.ipynb) scores so much more.",
)

# %% [markdown]
r"""
<span id="why-the-two-differ"></span>

## Why the two problems differ

The doors suggest an explanation. The new timing helps where a stale lead is above the limit, and
does nothing where it is below. So we need the lead and the limit on each problem.

**The stale lead is about 2 on both problems.** The baseline starts each value at twice the steps
left. At the lock's second step, for example, every action starts at 8. Its first targets are a
reward of 0, plus the next step's 6. So when the right action ends its first stage, its published
value drops from 8 to about 6, while the wrong ones still stand at 8. The same happens wherever a
step pays nothing, which is most of the chain too.

**The limits differ.** We take each gap from the exact values, which `rq.solve` gives, at a typical
choice on the way to the prize. `PAPER` holds the paper's two experiments.
"""

# %%
places = {  # a step and a state, counted from 0
    "lock": (1, 2),  # the second step, on the better lock
    "chain": (10, 8),  # part of the way along
}
gap, eta, limit = {}, {}, {}
for env, part in PAPER.items():
    true_values = rq.solve(part.env.draw()).Q[places[env]]
    gap[env] = true_values.max() - true_values.min()
    eta[env] = 1 / (np.sqrt(part.env.horizon) + 1)
    limit[env] = gap[env] * (1 - eta[env]) / eta[env]

rows = [[env.capitalize(), gap[env], eta[env], limit[env]] for env in PAPER]
rq.Table(["Problem", "Gap", "Share", "Limit"], rows, "Our baseline's limits")

# %% tags=["remove-input"]
claim(
    1.5 < limit["lock"] < 2 and limit["chain"] > 10,
    f"On the lock, a stale lead of 2 is just above the limit of {limit['lock']:.1f}, so it "
    f"overrules the fast members. On the chain it is far below the limit of {limit['chain']:.1f}.",
)

# %% [markdown]
r"""
The chain's limit is higher for two reasons. Its gap is larger, since a wrong move costs about two
steps of reward at the far end. And its share is smaller, since $\eta$ shrinks as $H$ grows.

### A test of the explanation

The share is ours to set, so we can move the limit. The explanation then makes three predictions,
and it is wrong if any of them fails.

1. **Mute** the published value, by giving it next to no share. The baseline should improve a lot
   on the lock, and not at all on the chain.
2. Give the lock the chain's small share, which lifts its limit far above 2. The new timing should
   no longer help there.
3. Give the chain a share of ½, which brings its limit below 2. The new timing should now help
   there too.

At each of several shares we run the stages and the new timing. The built-in learner can make
Update's three parts separately. The new timing is the two that it names `per-step` and `no-reset`.
As before, `replace` copies a learner with one setting altered.
"""

# %%
baseline = rq.ReversedQ(backward=False, update=False, init=False)
timing = replace(baseline, update=["per-step", "no-reset"])
MUTE = 1e-9
shares = {  # the last is the share that the paper states for its baseline
    "lock": [MUTE, eta["chain"], 0.22, eta["lock"], 0.5, 1 - eta["lock"]],
    "chain": [MUTE, eta["chain"], 0.3, 0.5, 1 - eta["chain"]],
}


def sweep(env: str, learner: rq.ReversedQ) -> dict[float, np.ndarray]:
    """Every seed's score, at each share."""
    learners = {str(w): replace(learner, eta=w) for w in shares[env]}
    results = study.on(env, learners)
    return {w: results[str(w)].scores for w in shares[env]}


stages = {env: sweep(env, baseline) for env in PAPER}
fresh = {env: sweep(env, timing) for env in PAPER}

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3.5, sharey=True)
offsets = {  # of each ring's name, in points
    "lock": [(-32, -24), (24, 22), (42, 0)],
    "chain": [(5, 34), (0, 30), (18, 48)],
}
lettering = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "center",
    "fontsize": 10,
    "arrowprops": {"arrowstyle": "-", "color": "grey", "shrinkB": 6},
}
for ax, env in zip(axes, PAPER, strict=True):
    for swept, name, label, dashes in (
        (stages, PAIR[0], "Stages", "-"),
        (fresh, PAIR[1], "New timing", "--"),
    ):
        look = {"color": colour(name), "marker": ".", "ls": dashes}
        scores = np.transpose(list(swept[env].values()))
        band(ax, shares[env], scores, label=label, **look)
    rings = {
        "Our\nbaseline": (stages, eta[env]),
        "Update": (fresh, 0.5),
        "Stated\nweights": (stages, 1 - eta[env]),
    }
    for (text, (swept, share)), offset in zip(
        rings.items(), offsets[env], strict=True
    ):
        point = share, swept[env][share].mean()
        ax.plot(*point, "ko", fillstyle="none", markersize=10)
        ax.annotate(text, point, offset, **lettering)
    ax.set(title=env.capitalize(), xlabel="Published value's share")
    ax.set(xlim=(-0.03, 1.05), xticks=[0, 0.5, 1])
axes[0].set(ylabel="Score", ylim=(0, 90))
axes[1].legend(loc="upper right")
show(
    figure,
    "The score as the published value gets more of the mix, with 95% bands. Where the two curves "
    "meet, the timing does not matter. Rings mark our baseline, Update, and the baseline with the "
    "weights that the paper states.",
    alt="On the lock, the curve with stages is flat up to a share of 0.22 and then plunges; our "
    "baseline sits on the plunge. The curve with the new timing falls far less. On the chain both "
    "are flat around our baseline, and the one with stages has fallen by a share of one half.",
)


# %% tags=["remove-input"]
def helps(env: str, share: float) -> rq.Estimate:
    return rq.estimate(fresh[env][share] - stages[env][share])


muted = {
    env: rq.estimate(stages[env][MUTE] - stages[env][eta[env]]) for env in PAPER
}
usual, light = helps("lock", eta["lock"]), helps("lock", eta["chain"])
heavy = helps("chain", 0.5)
claim(
    muted["lock"].low > 20
    and abs(muted["chain"].mean) < 2
    and light.high < 2
    and heavy.low > 3,
    "All three predictions hold.\n\n"
    f"1. Muting the published value gains {muted['lock']:z.1f} points on the lock. On the chain it "
    f"gains {muted['chain']:z.1f}, so there is next to no harm there to undo.\n"
    f"2. At the lock's own share, the new timing gains {usual:.1f} on the lock. At the chain's "
    f"share it gains only {light:.1f}.\n"
    f"3. At a share of ½, the new timing gains {heavy:.1f} on the chain.".replace(
        "-", "−"
    ),
)

# %% [markdown]
r"""
<span id="the-new-weights-give-some-of-it-back"></span>

## What the new weights do

Update weights both sides by $\eta$, so it gives the published value a share of ½. In the figure,
then, Update makes two moves from our baseline. The new timing takes it up to the dashed curve. The
new weights take it along that curve to ½, and on the lock that is downhill.

Why should a larger share hurt, now that no value is stale? Recall that the bad door's published
value ended above the good door's. Even a fresh value gives a wrong action a lead, because an action
that is seldom tried keeps more of its early hope. And at a share of ½ the limit is no more than the
gap itself. So a lead that did no harm before may now be above the limit.

We can check that. We run the new timing with our baseline's weights, and measure the largest lead
at the lock's second step when the run ends.
"""


# %%
def final_lead(seed: int) -> float:
    lock, here = rq.Lock().draw(seed), places["lock"]
    right = rq.solve(lock).Q[here].argmax()
    _, published = rq.watch(  # one look at the start, and one at the end
        lock,
        timing,
        lambda tables: tables.Q_breve[here],
        episodes=500,
        every=500,
        seed=seed,
    )
    return np.delete(published, right).max() - published[right]


fresh_lead = rq.estimate([final_lead(seed) for seed in range(20)])

# %% tags=["remove-input"]
lost = rq.estimate(fresh["lock"][eta["lock"]] - found["lock"][PAIR[1]].scores)
claim(
    gap["lock"] < fresh_lead.low
    and fresh_lead.high < limit["lock"]
    and lost.low > 0
    and lost.high < usual.low,
    f"The fresh lead is {fresh_lead:.1f}. That is below the old limit of {limit['lock']:.1f}, but "
    f"above the new one of {gap['lock']:.2f}. So Update must go on trying wrong actions to wear "
    f"their lead down, and each try falls into Sink. The new timing gains {usual.mean:.0f} points, "
    f"and the new weights give {lost.mean:.0f} of them back.",
)

# %% [markdown]
r"""
That loss comes from a choice of ours: [we swapped the baseline's weights](05b_randomizedq.ipynb).
With the weights that the paper states, the baseline's share is $1 - \eta$, which is the last ring
in each panel. From there, a share of ½ is a cut, and so both of Update's moves should be uphill.
"""

# %% tags=["remove-input"]
stated = {env: 1 - eta[env] for env in PAPER}
by_timing = {env: helps(env, stated[env]) for env in PAPER}
by_weights = {
    env: rq.estimate(found[env][PAIR[1]].scores - fresh[env][stated[env]])
    for env in PAPER
}
claim(
    all(min(by_timing[env].low, by_weights[env].low) > 0 for env in PAPER),
    "They are, on both problems. From the stated weights, the new timing gains "
    f"{by_timing['lock'].mean:.0f} points on the lock, and the new weights add "
    f"{by_weights['lock'].mean:.0f} more. On the chain the new timing gains "
    f"{by_timing['chain'].mean:.0f}, and the new weights add {by_weights['chain'].mean:.0f}.",
)

# %% [markdown]
"""
## Two other explanations

**Is it the sink?** That is the paper's explanation: a stale value is costly on the lock because one
mistake there cannot be undone. If that were all, the gain would follow the sink. So `run_swapped`
runs our baseline and Update on a lock whose sink has a way back out, and on a chain where going
left falls into a sink.
"""

# %%
swapped = run_swapped(study)

# %% tags=["remove-input"]
moved = {env: gain(swapped[env], PAIR[1]) for env in PAPER}
claim(
    moved["lock"].high < 1 and moved["chain"].high < whole["lock"].mean / 2,
    f"With a way out of the sink, Update's gain on the lock falls to {moved['lock']:z.1f}, as the "
    f"paper would expect. But with a sink in the chain, Update gains only {moved['chain']:z.1f} "
    "there.".replace("-", "−"),
)

# %% [markdown]
"""
So for our baseline the sink is part of the story. It makes a wrong choice expensive, but the stale
value must first have enough of a share to cause one. [The report](10_report.ipynb) repeats this
test under the other readings.

**Is it that the chain's stages seldom end?** They are ten times as long as the lock's, and an entry
that never ends a stage never changes its published value.
"""

# %% tags=["hide-input"]
finished = {}
for env, part in PAPER.items():
    K = part.episodes
    N, stage = rq.watch(
        part.env, baseline, lambda t: (t.N, t.stage), episodes=K, every=K
    )[-1]
    finished[env] = np.mean(stage[N > 0] > 0)

# %% tags=["remove-input"]
claim(
    finished["chain"] < finished["lock"] / 2 and heavy.low > 3,
    f"In one run, only {finished['chain']:.0%} of the chain's visited entries ever finish a stage, "
    f"against {finished['lock']:.0%} of the lock's. But that cannot be the whole reason. At a "
    "share of ½ the stages are just as long, and the new timing helps.",
)

# %% [markdown]
"""
## The answer

With stages, an action's published value stands still and then jumps. A wrong action that has not
jumped yet can look best, and trying it changes nothing until its stage ends. Update's new timing
ends those runs of known mistakes.

That pays wherever the published value has a large enough share of the mix to overrule the fast
members. Our baseline gives it such a share on the lock. On the chain the share is too small, so
there is nothing for Update to mend.

**How far this carries.** Update helps on the lock under all [three readings](10_report.ipynb) of
the paper. It helps far more under `literal` and `fitted`, which have the stated weights. Under
`literal` it helps on the chain too, as it did in our test of those weights. Under `fitted` it does
little on the chain, as in the paper. That reading has stages of another kind, and our limit does
not explain its result.

## Exercises

**1.** The new timing has two parts. Which does more for our baseline on the lock?
"""

# %% tags=["solution"]
parts = {
    part: replace(baseline, update=part) for part in ("per-step", "no-reset")
}
alone = study.on("lock", parts)

# %% tags=["answer"]
step, kept = (
    rq.estimate(r.scores - found["lock"][PAIR[0]].scores)
    for r in alone.values()
)
claim(
    step.low > kept.high > kept.low > 0 and step.mean + kept.mean > usual.high,
    f"Publishing at every visit does. Alone it gains {step.mean:.0f} points, and dropping the "
    f"resets alone gains {kept.mean:.0f}. Together they gain {usual.mean:.0f}, which is less than "
    "the sum, because both act on the jumps. Publishing removes the wait for a jump. Keeping the "
    "old targets makes each jump smaller.",
)

# %% [markdown]
"""
**2.** Muting the published value beats both the baseline and Update on the lock. So why keep it?
Try the [noisy bandit](03_build_up.ipynb), `NOISY_BANDIT`.
"""

# %% tags=["solution"]
pair = {"heard": baseline, "muted": replace(baseline, eta=1e-9)}
bandit = rq.run(NOISY_BANDIT, pair, episodes=250, seeds=4 * lock_seeds)

# %% tags=["answer"]
claim(
    gain(bandit, "heard", "muted").low > 10,
    f"It is insurance against bad luck. On the bandit, muting cuts the baseline's score from "
    f"{bandit['heard'].score:.0f} to {bandit['muted'].score:.0f}, because a few unlucky tosses "
    "then make the learner give up on the better arm. The lock has little luck in it, so there the "
    "insurance is mostly a cost.",
)
