"""A small task that ends early, on which a loose horizon misleads an optimistic learner."""

import reversedq as rq

MOVES = [(1, 0), (0, 1), (-1, 0), (0, -1)]  # in rows and columns, each a quarter turn on
EXITS = {(2, 3): 1.0, (1, 3): -1.0}  # and what they pay
PILLAR = (1, 1)
STEP_REWARD = -0.04
END = -1


def two_exits(horizon: int) -> rq.MDP:
    """A room of 3 rows by 4 columns, to be crossed from (0, 0). One move in five slips sideways."""
    room = [(row, column) for row in range(3) for column in range(4) if (row, column) != PILLAR]
    floor = [cell for cell in room if cell not in EXITS]
    rows = []
    for s, (row, column) in enumerate(floor):
        for a in range(len(MOVES)):
            for turn, chance in [(0, 0.8), (1, 0.1), (-1, 0.1)]:
                up, right = MOVES[(a + turn) % len(MOVES)]
                there = row + up, column + right
                if there in EXITS:
                    rows.append((s, a, END, chance, EXITS[there]))
                elif there in floor:
                    rows.append((s, a, floor.index(there), chance, STEP_REWARD))
                else:
                    rows.append((s, a, s, chance, STEP_REWARD))
    return rq.MDP.from_transitions(rows, horizon=horizon, states=len(floor), actions=len(MOVES))
