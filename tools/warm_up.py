"""Compile the learners ahead of processes that run side by side, or each would compile them all."""

import reversedq as rq

PAPERS = ["reversedq", "randomizedq", "oracle", "random"]
# A name for each peer's compiled rule, and the chapters that use them.
PEERS = ["planner", "leanq", "psrl", "ucbvi", "randql", "ucbq"]
USE_PEERS = ("peers", "regret", "lean_q", "own_problem", "changing_worlds")


def learners_for(titles: list[str]) -> list[str]:
    """The learners that more than one of these chapters may need."""
    if sum(title in USE_PEERS for title in titles) > 1:
        return PAPERS + PEERS
    return PAPERS


def compile_learner(name: str) -> None:
    rq.run(rq.Chain(states=2, horizon=3), name, episodes=1, seeds=1, progress=False)
