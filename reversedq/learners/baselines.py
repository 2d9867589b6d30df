"""The two ends of the score's scale, as policies that can be run."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .._base.arrays import Floats
from ..problems.planning import solve
from .base import Episode, Learner, Problem, update_rule


class Tables(NamedTuple):
    Q: Floats


@update_rule(Tables)
def learn(tables: Tables, constants: tuple[()], episode: Episode, rng: Generator) -> None:
    """A fixed policy has nothing to learn."""


@dataclass(frozen=True)
class Oracle(Learner):
    """Follows an optimal policy from the first episode."""

    name = "Oracle"

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, tuple[()]]:
        if problem.mdp is None:
            raise ValueError("the Oracle needs an MDP to plan in")
        return Tables(solve(problem.mdp).Q), ()


@dataclass(frozen=True)
class Random(Learner):
    """Takes every allowed action with equal chance: they all tie, and ties break at random."""

    name = "Random"
    random_ties = True

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, tuple[()]]:
        return Tables(problem.action_values(np.zeros(problem.H))), ()
