"""Numbers as people and spreadsheets write them: 0,8 and 1/3 and 25% and ($1,200.50)."""

import math
import re
import unicodedata
from functools import cached_property

_PLAIN = str.maketrans("−–‐‑－＋．，％／⁄（）’", "-----+.,%//()'")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be a thousand, or just over one
# What float() reads rightly whatever the table's habits: all but the form 1.234.
_ORDINARY = re.compile(r"-?(?![1-9]\d?\d?\.\d{3}$)\d+(?:\.\d+)?(?:e[-+]\d+)?")
# For each decimal mark: digits, perhaps grouped by another mark, then decimals and an exponent.
_FORMS = {
    point: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<group>[{other} '])(?:\d{{2,3}}(?P=group))*\d{{3}})"
        rf"(?:[{point}](?P<part>\d*))?(?P<power>e[-+]?\d+)?"
    )
    for point, other in (".,", ",.")
}


class Numerals:
    """Reads one table's numbers. Those that can mean only one thing settle those that can mean two.

    Args:
        probabilities: The texts in one column of numbers.
        rewards: Those in the other.
        usual: The decimal mark to expect if no number shows it, or "" for none.
    """

    def __init__(self, probabilities: list[str], rewards: list[str], usual: str) -> None:
        self._probabilities = probabilities
        self._rewards = rewards
        self._usual = usual
        self._currencies: set[str] = set()

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table's numbers are seen to use."""
        marks = set()
        for texts, small in ((self._probabilities, True), (self._rewards, False)):
            for text in set(texts):
                for digits in re.findall(r"[\d.,]+(?:e[-+]?\d+)?", text.translate(_PLAIN)):
                    fits = [mark for mark in _FORMS if _FORMS[mark].fullmatch(digits)]
                    if len(fits) == 1 and "e" not in digits:
                        marks.add(fits[0])
                    elif small and _EITHER.fullmatch(digits):  # no chance is in the thousands
                        marks.add(digits[-4])
        return marks

    def read(self, text: str, small: bool = False) -> float:
        """A cell's value. A ``small`` one is a probability."""
        if _ORDINARY.fullmatch(text):
            return float(text)
        signs = {sign for sign in text if unicodedata.category(sign) == "Sc"}
        self._currencies |= signs
        if len(self._currencies) > 1:
            raise ValueError("is in another currency than the rows above; convert them to one")
        text = "".join(sign for sign in text.translate(_PLAIN).casefold() if sign not in signs)
        text = " ".join(text.split())
        if not text:
            raise ValueError("is empty; write a number, even if it is 0")

        negative = re.fullmatch(r"-(.*)|(.*)-|\((.*)\)", text)  # -5, 5- or (5)
        if negative:
            return -self._size("".join(negative.groups("")).strip(), small)
        return self._size(text.removeprefix("+").strip(), small)

    def _size(self, text: str, small: bool) -> float:
        """The value of a number that has no sign."""
        if text in ("inf", "infinity", "∞"):
            return math.inf
        if len(text) == 1 and unicodedata.name(text, "").startswith("VULGAR FRACTION"):
            return unicodedata.numeric(text)
        if text.endswith("%"):
            return self._decimal(text[:-1], small, shift=-2)
        if "/" in text:
            above, _, below = text.partition("/")
            divisor = self._decimal(below, small=False)
            if divisor == 0:
                raise ValueError("divides by zero; correct it")
            return self._decimal(above, small=False) / divisor
        return self._decimal(text, small)

    def _decimal(self, text: str, small: bool, shift: int = 0) -> float:
        """The value of digits and marks, times 10 to the power ``shift``."""
        text = text.strip()
        marks = [self._settled_mark(text, small)] if _EITHER.fullmatch(text) else list(_FORMS)
        for mark in marks:
            found = _FORMS[mark].fullmatch(text)
            if found and (found["whole"] or found["part"]):
                power = int(found["power"][1:]) if found["power"] else 0
                whole = re.sub(r"\D", "", found["whole"])
                return float(f"0{whole}.{found['part'] or 0}e{power + shift}")
        raise ValueError("is not a number; write it as 0.25, 1/4 or 25%, or remove the row")

    def _settled_mark(self, text: str, small: bool) -> str:
        """The table's decimal mark, for a number such as 1,234 that does not show it."""
        whole, mark, part = text[:-4], text[-4], text[-3:]
        if small:
            return mark
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._marks and mark == self._usual:
            return mark
        raise ValueError(
            f"is ambiguous; write {whole}{part} for thousands, or {text}0 for a decimal"
        )
