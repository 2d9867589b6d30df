"""What one step costs on the paper's chain, on one thread: ours, its parts, and its yardsticks."""

import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numba
import numpy as np

import reversedq as rq
from reversedq._base.arrays import Floats
from reversedq._base.sampling import fill_beta, stream
from reversedq.learners.base import Problem
from reversedq.problems.mdp import Dynamics
from reversedq.running.episodes import play, train
from tests.learners.transcription import Transcription

MDP, K = rq.paper.CHAIN.env.draw(), rq.paper.CHAIN.episodes
H, S, _ = MDP.shape
J = rq.ReversedQ().ensemble


def race(jobs: Mapping[object, Callable[[], object]], rounds: int) -> dict[object, float]:
    """Each job's median seconds. Jobs take turns, and a first round is left out for compiling."""
    seconds = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - began)
    return {name: float(np.median(found[1:])) for name, found in seconds.items()}


@numba.njit
def _rates(rng: np.random.Generator, a: float, shapes: Floats) -> None:
    out = np.empty(J)
    for b in shapes:
        fill_beta(rng, a, b, out)


@numba.njit
def _episodes(d: Dynamics, Q: Floats, rng: np.random.Generator) -> float:
    return sum([play(d, Q, False, rng, rng)[1] for _ in range(K)])


def seconds_per_step() -> dict[object, float]:
    """Ours are whole calls of ``run``. The samplers get the very shapes that such a run meets."""
    rng = stream(0, "learner")
    tables, constants = rq.ReversedQ().new_tables(Problem.of(MDP), rng)
    train(MDP.dynamics, tables, constants, False, rng, rng, np.empty(K), np.empty(0))
    shapes = np.concatenate([np.arange(n) for n in tables.N.flat]) + 1 / S
    a, b = np.tile(np.repeat([H + 1.0, 1.0], J), H * K), np.repeat(shapes, 2 * J)
    usual, seeds = np.random.default_rng(0), 5
    own = rq.compiled(rq.plain.ReversedQ)

    def transcription() -> None:
        plain = Transcription(MDP)
        for _ in range(K // 4):
            plain.episode(usual, usual)

    found = race(
        {
            "reversedq": lambda: rq.run(MDP, "reversedq", episodes=K, seeds=seeds, jobs=1),
            "plain, compiled": lambda: rq.run(MDP, own, episodes=K, seeds=seeds, jobs=1),
            "leanq": lambda: rq.run(MDP, "leanq", episodes=K, seeds=seeds, jobs=1),
            "ucbvi": lambda: rq.run(MDP, "ucbvi", episodes=K, seeds=seeds, jobs=1),
            "numpy": lambda: usual.beta(a, b),
            "numpy, our generator": lambda: rng.beta(a, b),
            "transcription": transcription,
            "fast rates": lambda: _rates(rng, H + 1.0, shapes),
            "slow rates": lambda: _rates(rng, 1.0, shapes),
            "playing": lambda: _episodes(MDP.dynamics, tables.Q, rng),
        },
        rounds=7,
    )
    runs = dict.fromkeys(["reversedq", "plain, compiled", "leanq", "ucbvi"], seeds)
    runs["transcription"] = 1 / 4
    return {name: total / (H * K * runs.get(name, 1)) for name, total in found.items()}


def rlberry_step(python: str) -> float:
    script = Path(__file__).with_name("rlberry_ucbvi.py")
    done = subprocess.run([python, script], stdout=subprocess.PIPE, text=True, check=True)
    return float(done.stdout.split()[-1])
