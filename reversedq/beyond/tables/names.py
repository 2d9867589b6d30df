"""Numbering a table's states and actions, by their names or their own numbers."""

import re
import unicodedata
from collections import Counter

import numpy as np

from ..._base.arrays import Ints

_CONTROL_CODES = [*range(32), 127]
_NO_WIDTH = [0xAD, 0x200B, 0xFEFF]  # a soft hyphen, a zero-width space and a byte-order mark
_INVISIBLE = dict.fromkeys(_CONTROL_CODES, " ") | dict.fromkeys(_NO_WIDTH)
_WHOLE = re.compile(r"[-+]?(0|[1-9]\d*)(\.0+)?|-?\d\.\d{6,}e[-+]\d\d")  # the last is np.savetxt's


def tidy(text: str) -> str:
    """A name without the differences that cannot be seen, and with 3.0 as 3."""
    name = " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())
    if _WHOLE.fullmatch(name) and len(name) < 30 and float(name) % 1 == 0:
        if "e" in name:
            return str(int(float(name)))
        return str(int(name.partition(".")[0]))  # float() would round a long one
    return name


def name_in(text: str) -> str:
    name = tidy(text)
    if not name:
        raise ValueError("is empty; fill it in on every row")
    if name == "*":
        raise ValueError("is a wildcard; write a row for each that it stands for, or rename it")
    return name


def loosely(name: str) -> str:
    """A name without its letter case and spacing. "-1" and "1", or "1 11" and "11 1", differ."""
    name = unicodedata.normalize("NFKC", name).casefold()
    # A hyphen or underscore between letters is a space.
    name = re.sub(r"(?<=[^\W\d_])[-_](?=[^\W\d_])", " ", name)
    # A space beside punctuation, or between a word and a number, is nothing.
    return re.sub(r" (?=\W)|(?<=\W) |(?<=\D) (?=\d)", "", name)


def is_whole(name: str) -> bool:
    return bool(re.fullmatch(r"-?(0|[1-9][0-9]{0,17})", name))


def respellings(cells: list[str]) -> dict[str, str]:
    """From each rarer spelling of a name to its commonest."""
    commonest: dict[str, str] = {}
    changes = {}
    for name, _ in Counter(cells).most_common():
        usual = commonest.setdefault(loosely(name), name)
        if name != usual:
            changes[name] = usual
    return changes


def numbered(cells: list[str], deciding: int) -> tuple[list[str], Ints]:
    """The names as they first appear, and each cell's place among them.

    If the first ``deciding`` cells are whole numbers they are sorted, and those that count from 0
    or 1 keep their gaps. Other names, such as "end", then come last.
    """
    names = list(dict.fromkeys(cells))
    if all(map(is_whole, set(cells[:deciding]))):
        numbers = sorted(map(int, filter(is_whole, names)))
        few_gaps = numbers[-1] < 2 * len(numbers) + 2
        if numbers[0] in (0, 1) and few_gaps:
            numbers = list(range(numbers[0], numbers[-1] + 1))
        names = list(dict.fromkeys([*map(str, numbers), *names]))
    places = {name: i for i, name in enumerate(names)}
    return names, np.array([places[cell] for cell in cells])
