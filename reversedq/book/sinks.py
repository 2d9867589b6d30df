"""The paper's two problems with the absorbing sink swapped: a lock without one, a chain with.

They test the paper's account of why Update helps on the lock. Only released chapters, which
readers may have downloaded, call :func:`sink_verdict`.
"""

from dataclasses import dataclass

import numpy as np

import reversedq as rq
from reversedq._base.arrays import Floats
from reversedq.problems.environments import LOCK_1, LOCK_2, SINK

from .study import PAPER, Both, Study, lead
from .verdicts import verdict

BASELINE = "RandomizedQ"
UPDATE = "RandomizedQ-Update"
PAIR = [BASELINE, UPDATE]
LEFT = 0  # the chain's action
LEFT_END = 0  # the chain's state, where an episode starts

Outcomes = list[tuple[int, float, float]]  # each has a next state, its chance and its reward


@dataclass(frozen=True)
class ForgivingLock:
    """In Sink, the action that would have held a lock leads back onto it, before the last step."""

    lock: rq.Lock

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.lock.shape

    def draw(self, seed: int = 0) -> rq.MDP:
        usual = self.lock.draw(seed)
        H, S, A = self.shape
        rows = []
        for h, s, a in np.ndindex(H, S, A):
            if s == SINK and h < H - 1:
                outcomes = _way_out(usual, h, a)
            else:
                outcomes = usual.transitions(h, s, a)
            rows += [(h, s, a, *outcome) for outcome in outcomes]
        return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)


def _way_out(usual: rq.MDP, h: int, a: int) -> Outcomes:
    """Where an action leads from Sink. One that would hold both locks leads to the better."""
    for lock in (LOCK_2, LOCK_1):
        outcomes = usual.transitions(h, lock, a)
        if any(state == lock for state, _, _ in outcomes):
            return outcomes
    return usual.transitions(h, SINK, a)


def unforgiving_chain(chain: rq.Chain) -> rq.MDP:
    """Choosing left, anywhere but at the start, falls into a sink that pays as the lock's does."""
    usual = chain.draw()
    H, S, A = chain.shape
    sink = S  # a new state, after the chain's own
    fall: Outcomes = [(sink, 1.0, 1 / (8 * H))]
    rows = []
    for s, a in np.ndindex(S + 1, A):
        falls = s == sink or (a == LEFT and s != LEFT_END)
        outcomes = fall if falls else usual.transitions(0, s, a)
        rows += [(s, a, *outcome) for outcome in outcomes]
    return rq.MDP.from_transitions(rows, horizon=H, states=S + 1, actions=A)


def run_swapped(study: Study) -> Both:
    """The baseline with and without Update, on the lock with no sink and the chain with one."""
    lock = ForgivingLock(study.env("lock"))
    chain = unforgiving_chain(study.env("chain"))
    pair = [study.learner(name) for name in PAIR]
    return {
        "lock": rq.run(lock, pair, episodes=PAPER["lock"].episodes, seeds=study.lock_seeds),
        "chain": rq.run(chain, pair, episodes=PAPER["chain"].episodes, seeds=study.seeds),
    }


def share_closed(results: rq.Results) -> Floats:
    """Each seed's gain from Update, as a percentage of the baseline's mean distance from 100."""
    return 100 * lead(results, UPDATE) / (100 - results[BASELINE].score.mean)


def sink_verdict(env: str, usual: Both, swapped: Both) -> str:
    """Whether most of Update's effect on the lock follows the sink, away or to the chain."""
    effect = share_closed(usual["lock"])
    moved = share_closed(swapped[env])
    if env == "lock":
        on_the_same_seeds = effect[: len(moved)]
        return verdict(on_the_same_seeds / 2 - moved)
    return verdict(moved - effect.mean() / 2)
