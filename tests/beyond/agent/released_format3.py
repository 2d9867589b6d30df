"""What release 0.3.0's Agent did. Run by that release, this wrote tests/data/format3-*.npz.

Never regenerate them.
"""

import gymnasium
import numpy as np

import reversedq as rq


def stopping(unit, shift=0.0):
    """At each step the task may end, and no episode lasts all four: they only stop or move on."""
    rows = [(s, 0, -1, 1, unit * (s + 1) / 4 + shift) for s in range(3)]
    for s in range(2):
        rows += [(s, 1, s + 1, 0.75, shift), (s, 1, -1, 0.25, unit + shift)]
    return rq.MDP.from_transitions(rows, horizon=4, states=3, actions=2)


def costs():
    """It never ends, and every step costs about 50,000."""
    rng = np.random.default_rng(0)
    P = rng.integers(1, 4, (3, 2, 3)).astype(float)
    return rq.MDP(P / P.sum(axis=2, keepdims=True), -50_000 - rng.integers(9, size=(3, 2)), 4)


class Pile(gymnasium.Env):
    """Take 1 or 2 stones from a pile of 3, as a mask allows. Taking 2 pays 5, or at times -2."""

    observation_space, action_space = gymnasium.spaces.Discrete(4), gymnasium.spaces.Discrete(2)

    def info(self):
        return {"action_mask": np.array([1, self.pile >= 2], np.int8)}

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.pile = 3
        return self.pile, self.info()

    def step(self, action):
        self.pile -= action + 1
        reward = action * (5 if self.np_random.random() < 0.7 else -2)
        return self.pile, reward, self.pile == 0, False, self.info()


# Each is a learner and an environment, played for four steps at most.
CASES = {
    "tiny": ("reversedq", lambda: stopping(0.002)),
    "tiny-planner": ("planner-pooled", lambda: stopping(0.002)),
    "costs": ("randql", costs),
    "costs-psrl": ("psrl", costs),
    "widened": ("randomizedq", Pile),
    "widened-ucbvi": ("ucbvi-pooled", Pile),
    "widened-leanq": ("leanq", Pile),
    "leanq-pooled": ("leanq-pooled", lambda: stopping(3, shift=-1)),
}

if __name__ == "__main__":
    record = {}
    for name, (learner, make) in CASES.items():
        agent = rq.Agent.for_env(make(), 4, learner, seed=1)
        agent.train(make(), 30)
        agent.save(f"tests/data/format3-{name}.npz")
        record[f"{name} best"] = agent.best_policy
        record[name] = agent.train(make(), 30)
        record[f"{name} Q"] = agent.Q
    np.savez_compressed("tests/data/format3-outcomes.npz", **record)
