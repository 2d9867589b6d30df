"""What release 0.1.0's Agent did. Run by that release, this wrote tests/data/format2-*.npz.

Never regenerate them.
"""

import gymnasium
import numpy as np

import reversedq as rq


def gaps():
    """An MDP with actions that are not allowed."""
    rng = np.random.default_rng(0)
    R = rng.uniform(-3, 2, (4, 3))
    R[[0, 1, 3], [0, 2, 1]] = -np.inf
    return rq.MDP(rng.dirichlet(np.ones(4), (4, 3)), R, 4)


def costly_lake():
    lake = gymnasium.make("FrozenLake-v1", desc=["SF", "HG"])
    return gymnasium.wrappers.TransformReward(lake, lambda reward: 10 * reward - 1)


# Each is a learner and an environment, played for four steps at most.
CASES = {
    "reversedq": ("reversedq", gaps),
    "randomizedq": ("randomizedq", gaps),
    "randql": ("randql", gaps),
    "ucbq": ("ucbq", costly_lake),
    "ucbvi-pooled": ("ucbvi-pooled", gaps),
    "psrl": ("psrl", gaps),
    "leanq": ("leanq", lambda: gymnasium.make("Blackjack-v1")),
    "taxi": ("leanq-pooled", lambda: gymnasium.make("Taxi-v4")),
}

if __name__ == "__main__":
    record = {}
    for name, (learner, make) in CASES.items():
        agent = rq.Agent.for_env(make(), 4, learner, seed=1)
        first = agent.train(make(), 30)
        agent.save(f"tests/data/format2-{name}.npz")
        record[name] = np.array([first, agent.train(make(), 30)])
        record[f"{name} Q"] = agent.Q
    np.savez_compressed("tests/data/format2-outcomes.npz", **record)
