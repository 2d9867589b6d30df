"""The build-up chapter's five ideas in any combination, compiled so that all can be tried.

With the ideas taken in the chapter's order, this earns exactly what the chapter's classes earn.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import reversedq as rq
from reversedq._base.arrays import Floats, argmax, largest
from reversedq._base.checks import choice
from reversedq._base.jit import compiled
from reversedq._base.sampling import stream
from reversedq.problems.dynamics import Dynamics
from reversedq.problems.environments import Environment
from reversedq.running.episodes import first_state, step

IDEAS = ("Optimism", "Falling rate", "Backward", "Random rates", "Two ensembles")


class _Settings(NamedTuple):
    optimism: bool
    falling_rate: bool
    backward: bool
    random_rates: bool
    two_ensembles: bool
    epsilon: float  # used without optimism
    alpha: float  # used without the falling rate


class Bench:
    """A problem under some seeds, on which to score combinations of ideas."""

    def __init__(self, env: Environment, episodes: int, seeds: int, seed: int = 0) -> None:
        self.episodes = episodes
        self.mdps = {each: env.draw(each) for each in range(seed, seed + seeds)}
        ends = {mdp: (rq.evaluate(mdp), rq.solve(mdp).value) for mdp in set(self.mdps.values())}
        self.random, self.oracle = np.array([ends[mdp] for mdp in self.mdps.values()]).T

    def scores(self, ideas: Collection[str], epsilon: float, alpha: float) -> Floats:
        """Each seed's score."""
        chosen = {choice("idea", idea, IDEAS) for idea in ideas}
        optimism, rate, backward, random, two = (idea in chosen for idea in IDEAS)
        c = _Settings(optimism, rate, backward, random, two, float(epsilon), float(alpha))
        earned = []
        for seed, mdp in self.mdps.items():
            world, rng = stream(seed, "world"), stream(seed, "learner")
            tables = _start(c, *mdp.shape, rng)
            earned.append(_train(mdp.dynamics, c, tables, self.episodes, world, rng))
        return np.asarray(100 * (np.array(earned) - self.random) / (self.oracle - self.random))


class _Tables(NamedTuple):
    Q: Floats
    N: Floats
    fast: Floats
    slow: Floats
    V: Floats
    V_slow: Floats


def _start(c: _Settings, H: int, S: int, A: int, rng: Generator) -> _Tables:
    Q, V = 1e-9 * rng.random((H, S, A)), np.zeros((H + 1, S + 1))
    if c.optimism:
        steps_left = np.arange(H, 0, -1)
        Q[:], V[:H, :S] = steps_left[:, None, None], steps_left[:, None]
    members = np.repeat(Q[..., None], 10 if c.random_rates else 1, axis=3)
    return _Tables(Q, np.zeros((H, S, A)), members, members.copy(), V, V.copy())


@compiled
def _train(
    d: Dynamics, c: _Settings, tables: _Tables, episodes: int, world: Generator, rng: Generator
) -> float:
    """The mean reward of an episode."""
    Q, N, fast, slow, V, V_slow = tables
    H, S, A, J = fast.shape
    states, actions, rewards = np.zeros(H + 1, np.int64), np.zeros(H, np.int64), np.zeros(H)
    total = 0.0
    for _ in range(episodes):
        states[0], steps = first_state(d, world), 0
        while steps < H and states[steps] < S:
            s = states[steps]
            dither = not c.optimism and rng.random() < c.epsilon
            actions[steps] = int(rng.random() * A) if dither else argmax(Q[steps, s])
            states[steps + 1], rewards[steps] = step(d, steps, s * A + actions[steps], world)
            total += rewards[steps]
            steps += 1

        for i in range(steps):
            h = steps - 1 - i if c.backward else i
            s, a, r, s_next = states[h], actions[h], rewards[h], states[h + 1]
            N[h, s, a] += 1
            n = N[h, s, a]

            # A random rate is Beta(H + 1, rest + 1/S), where (H + 1)/(H + 1 + rest) is the rate.
            w = (H + 1) / (H + n) if c.falling_rate else c.alpha
            rest = n - 1 if c.falling_rate else (H + 1) * (1 / c.alpha - 1)
            for j in range(J):
                if c.random_rates:
                    w = rng.beta(H + 1.0, rest + 1 / S)
                fast[h, s, a, j] += w * (r + V[h + 1, s_next] - fast[h, s, a, j])
            Q[h, s, a] = largest(fast[h, s, a])

            if c.two_ensembles:
                for j in range(J):
                    w = rng.beta(1.0, n - 1 + 1 / S) if c.random_rates else 1 / (n + 1 / S)
                    slow[h, s, a, j] += w * (r + V_slow[h + 1, s_next] - slow[h, s, a, j])
                Q[h, s, a] = (Q[h, s, a] + largest(slow[h, s, a])) / (H**0.5 + 1)
                V_slow[h, s] = largest(slow[h, s].ravel())
            V[h, s] = largest(fast[h, s, argmax(Q[h, s])])
    return total / episodes
