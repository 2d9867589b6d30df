"""What our own two learners did in release 0.3.0, down to the last bit of their tables.

Run by that release, this printed data/released-peers.json. Never regenerate it.
"""

import hashlib
import json

import numpy as np

import reversedq as rq

NAMES = ["planner", "planner-pooled", "leanq", "leanq-pooled"]


def patchy():
    """Chance, costs, endings, and actions that are not allowed at some steps."""
    rng = np.random.default_rng(0)
    P = rng.integers(1, 4, (4, 3, 4)).astype(float)
    R = rng.integers(-30, 20, (5, 4, 3)) / 10
    R[rng.random(R.shape) < 0.3] = -np.inf
    R[:, 3] = -np.inf
    return rq.MDP(P / P.sum(axis=2, keepdims=True), R)


def large_and_sure():
    """Large enough for the pooled planner to withhold actions, and to skip plans."""
    successor = np.random.default_rng(1).integers(60, size=(60, 3))
    rows = [(s, a, successor[s, a], 1, (s % 7 == a) / 2) for s, a in np.ndindex(60, 3)]
    return rq.MDP.from_transitions(rows, horizon=20, states=60, actions=3)


def digest(name):
    """A fingerprint of the returns, and of Q at every twentieth episode."""
    found = hashlib.sha256()
    for env in (rq.Lock(), rq.Chain(states=8, horizon=15), patchy(), large_and_sure()):
        (runs,) = rq.run(env, name, episodes=200, seeds=2, jobs=1).values()
        found.update(runs.returns.tobytes())
        found.update(rq.watch(env, name, lambda t: t.Q, episodes=200, every=20).tobytes())
    return found.hexdigest()[:16]


if __name__ == "__main__":
    print(json.dumps({name: digest(name) for name in NAMES}, indent=1))
