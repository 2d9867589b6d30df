"""Numbers as people and spreadsheets write them: 0,8 and 1/3 and 25% and ($1,200.50)."""

import math
import re
import unicodedata
from functools import cached_property

_PLAIN = str.maketrans("−–‐‑－＋．，％／⁄（）’", "-----+.,%//()'")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be a thousand, or just over one
_ORDINARY = re.compile(r"-?(?![1-9]\d?\d?\.\d{3}$)\d+(?:\.\d+)?(?:e[-+]\d+)?")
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
        self._texts, self._usual = (probabilities, rewards), usual
        self._currencies: set[str] = set()

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table's numbers are seen to use."""
        marks = set()
        for texts, small in zip(self._texts, (True, False), strict=True):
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

        negative = re.fullmatch(r"-(.*)|(.*)-|\((.*)\)", text)
        text = (negative[negative.lastindex or 0] if negative else text.removeprefix("+")).strip()
        if text in ("inf", "infinity", "∞"):
            size = math.inf
        elif len(text) == 1 and unicodedata.name(text, "").startswith("VULGAR FRACTION"):
            size = unicodedata.numeric(text)
        elif text.endswith("%"):
            size = self._decimal(text[:-1], small, shift=-2)
        else:
            above, slash, below = text.partition("/")
            divisor = self._decimal(below, False) if slash else 1.0
            if not divisor:
                raise ValueError("divides by zero; correct it")
            size = self._decimal(above, small and not slash) / divisor
        return -size if negative else size

    def _decimal(self, text: str, small: bool, shift: int = 0) -> float:
        text, marks = text.strip(), list(_FORMS)
        if _EITHER.fullmatch(text):
            shown = {text[-4]} if small else self._marks or {self._usual} & {text[-4]}
            if len(shown) != 1:
                whole, part = text[:-4], text[-3:]
                raise ValueError(
                    f"is ambiguous; write {whole}{part} for thousands, or {text}0 for a decimal"
                )
            marks = list(shown)
        for mark in marks:
            if (found := _FORMS[mark].fullmatch(text)) and (found["whole"] or found["part"]):
                power = int((found["power"] or "e0")[1:]) + shift
                whole = re.sub(r"\D", "", found["whole"])
                return float(f"0{whole}.{found['part'] or 0}e{power}")
        raise ValueError("is not a number; write it as 0.25, 1/4 or 25%, or remove the row")
