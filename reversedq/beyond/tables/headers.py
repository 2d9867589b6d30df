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


def _meaning(title: str) -> tuple[str, int] | None:
    """A title's role, and how far down the role's spellings it is."""
    text = re.sub(r"['’′]", "prime", unicodedata.normalize("NFKC", title).casefold())
    for version in (text, re.split(r"[(\[]", text)[0]):  # "state (next)", or else "reward (€)"
        word = re.sub(r"[\W_]+", "", version)
        bare = re.sub(r"^id|(id|idx|index|name|number|s)$", "", word).replace("ities", "ity")
        for guess, doubt in ((word, 0), (word.replace("ities", "ity"), 50), (bare, 50)):
            if guess in _KNOWN:
                return _KNOWN[guess][0], _KNOWN[guess][1] + doubt
    return None


def roles_in(header: Sequence[str]) -> dict[str, list[int]]:
    """For each role that the header has, the columns with the best claim to it."""
    claims: dict[str, dict[int, list[int]]] = {}
    for column, title in enumerate(header):
        if meaning := _meaning(title):
            claims.setdefault(meaning[0], {}).setdefault(meaning[1], []).append(column)
    if "next state" not in claims and len(states := claims.get("state", {})) > 1:
        last = max(states)  # s1 comes before s2, but after s or s0
        if header[states[last][0]].strip().endswith("1"):
            claims["next state"] = {0: states.pop(last)}
    if "probability" not in claims and "step" in claims:  # T(s, a, s') is a probability, t a step
        first = claims["step"][min(claims["step"])]
        if re.match(r"T\b", header[first[0]].strip()):
            claims["probability"] = claims.pop("step")
    return {role: claims[role][min(claims[role])] for role in _SPELLINGS if role in claims}


def columns_in(header: Sequence[str]) -> dict[str, int]:
    """Each role's column, with the required ones first."""
    roles = roles_in(header)
    for role, columns in roles.items():
        if len(columns) > 1:
            raise ValueError(
                f"columns {columns[0] + 1} and {columns[1] + 1} both look like the {role}; "
                "rename or remove one"
            )
    if missing := [role for role in REQUIRED if role not in roles]:
        hints = {"probability": " (1, if nothing is random)", "reward": " (a cost is negative)"}
        raise ValueError(
            f"the header has no column for the {' or the '.join(missing)}, among "
            f"{', '.join(repr(title[:30]) for title in header[:12])}; name or add "
            + ", ".join(repr(role) + hints.get(role, "") for role in missing)
            + f". {LOG}" * ("probability" in missing)
        )
    return {role: columns[0] for role, columns in roles.items()}
