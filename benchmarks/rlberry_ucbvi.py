"""Print the seconds in a step of rlberry's UCBVI on the paper's chain. Needs requirements.txt."""

import time

from rlberry_scool.agents import UCBVIAgent
from rlberry_scool.envs.finite.chain import Chain

H, K = 50, 1200


def agent() -> UCBVIAgent:
    made = UCBVIAgent(Chain(20, 0.1), horizon=H, stage_dependent=True, seeder=0)
    made.set_writer(None)  # its logging is not part of the algorithm
    return made


agent().fit(2)  # so that anything it compiles is compiled
timed = agent()
began = time.perf_counter()
timed.fit(K)
print((time.perf_counter() - began) / (H * K))
