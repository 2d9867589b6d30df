"""Telling from a table's header which column holds what."""

import re
import unicodedata
from collections.abc import Sequence

from ...problems.notes import RECIPES

# In order of preference, so that a column "source" is the state only if no column is "state".
_SPELLINGS = {
    "state": "state currentstate fromstate statefrom sourcestate oldstate startstate s st from "
    "source src origin current obs observation s0 state0 s1 state1",
    "action": "action a at act decision choice control move",
    "next state": "nextstate statenext tostate stateto newstate successor successorstate "
    "stateprime targetstate destinationstate resultingstate endstate state2 statet1 sprime snext "
    "nexts st1 s2 sp ns next to destination dest dst target nextobs nextobservation",
    "probability": "probability transitionprobability transitionprob transprob prob proba p pr "
    "chance likelihood",
    "reward": "reward immediatereward expectedreward r rt rt1 rew payoff profit utility gain",
    "step": "step timestep h stage period epoch decisionepoch t time",
    "done": "terminated done terminal isterminal isdone ended",
}
REQUIRED = ("state", "action", "next state", "probability", "reward")
LOG = f"If the rows are a log of steps that were played, {RECIPES}"

_KNOWN = {
    word: (role, rank)
    for role, words in _SPELLINGS.items()
    for rank, word in enumerate(words.split())
}


_LOOSE = 50  # added to the rank of a match that had to drop part of the title, to put it last


def _meaning(title: str) -> tuple[str, int] | None:
    """A title's role, and how far down the role's spellings it is."""
    text = re.sub(r"['’′]", "prime", unicodedata.normalize("NFKC", title).casefold())
    before_brackets = re.split(r"[(\[]", text)[0]
    for version in (text, before_brackets):  # "state (next)", or else "reward (€)"
        word = re.sub(r"[\W_]+", "", version)
        if word in _KNOWN:
            return _KNOWN[word]
        stem = re.sub(r"^id|(id|idx|index|name|number|s)$", "", word)
        for loose in (word.replace("ities", "ity"), stem.replace("ities", "ity")):
            if loose in _KNOWN:
                role, rank = _KNOWN[loose]
                return role, rank + _LOOSE
    return None


def roles_in(header: Sequence[str]) -> dict[str, list[int]]:
    """For each role that the header has, the columns with the best claim to it."""
    claims: dict[str, dict[int, list[int]]] = {}  # by role and then by rank, the columns
    for column, title in enumerate(header):
        meaning = _meaning(title)
        if meaning:
            role, rank = meaning
            claims.setdefault(role, {}).setdefault(rank, []).append(column)

    # s1 is the state beside s2, but the next state beside s or s0.
    states = claims.get("state", {})
    if "next state" not in claims and len(states) > 1:
        weakest = max(states)
        if header[states[weakest][0]].strip().endswith("1"):
            claims["next state"] = {0: states.pop(weakest)}

    best = {role: ranked[min(ranked)] for role, ranked in claims.items()}

    # T(s, a, s') is a probability, where t is a step.
    if "probability" not in best and "step" in best:
        title = header[best["step"][0]].strip()
        if re.match(r"T\b", title):
            best["probability"] = best.pop("step")
    return {role: best[role] for role in _SPELLINGS if role in best}


def columns_in(header: Sequence[str]) -> dict[str, int]:
    """Each role's column, with the required ones first."""
    roles = roles_in(header)
    for role, columns in roles.items():
        if len(columns) > 1:
            raise ValueError(
                f"columns {columns[0] + 1} and {columns[1] + 1} both look like the {role}; "
                "rename or remove one"
            )
    missing = [role for role in REQUIRED if role not in roles]
    if missing:
        hints = {"probability": " (1, if nothing is random)", "reward": " (a cost is negative)"}
        titles = ", ".join(repr(title[:30]) for title in header[:12])
        wanted = ", ".join(repr(role) + hints.get(role, "") for role in missing)
        message = (
            f"the header has no column for the {' or the '.join(missing)}, among {titles}; "
            f"name or add {wanted}"
        )
        if "probability" in missing:
            message += f". {LOG}"
        raise ValueError(message)
    return {role: columns[0] for role, columns in roles.items()}
