"""A table's columns of text, without the rows that hold no transition."""

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TypeVar

from .headers import REQUIRED, columns_in

T = TypeVar("T")
Rows = Iterable[tuple[int, Sequence[str]]]  # each with its line

_PANDAS_HINT = " (pandas takes a name such as NA for empty, unless keep_default_na=False)"


class Sheet:
    """A table's columns of text: ``cells`` by their role, and ``unread`` ones by their title."""

    def __init__(self, header: list[str], rows: Rows, separator: str = "") -> None:
        self.separator = separator  # empty for a DataFrame
        self._header = header
        self._columns = columns_in(header)
        self._lines = array("q")
        self.titles = {role: header[i].strip() for role, i in self._columns.items()}
        flat: list[str] = []  # every cell, row after row
        known: dict[str, str] = {}  # so that each distinct text is kept only once
        for line, row in self._data(rows):
            self._lines.append(line)
            flat += map(known.setdefault, row, row)
        if not flat:
            raise ValueError("there is no row below the header; add one for each transition")
        table = {i: flat[i :: len(header)] for i in range(len(header))}
        self.cells = {role: table.pop(i) for role, i in self._columns.items()}
        if header[0] in ("", "Unnamed: 0") and are_row_numbers(table[0]):  # pandas' own index
            del table[0]
        self.unread = {
            header[i].strip() or f"column {i + 1}": cells
            for i, cells in table.items()
            if any(map(str.strip, cells))
        }

    def where(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self._lines[row]}"

    def read(self, role: str, understand: Callable[[str], T]) -> list[T]:
        """The meaning of each of a column's cells."""
        meanings: list[T] = []
        try:
            meanings.extend(map(cache(understand), self.cells[role]))
        except ValueError as error:
            row = len(meanings)  # extend() keeps those that came before the error
            text = self.cells[role][row].strip()[:40]
            cell = f"the {role} {text!r}" if text else f"the {role}"
            hint = "" if text or self.separator else _PANDAS_HINT
            raise ValueError(f"{self.where(row)}: {cell} {error}{hint}") from None
        return meanings

    def _data(self, rows: Rows) -> Rows:
        """The rows that hold transitions, each as wide as the header."""
        width = len(self._header)
        columns = self._columns
        # The number of columns, up to the last that has a title.
        titled = max(i for i, title in enumerate(self._header, start=1) if title.strip())
        chance = columns["probability"]
        action = columns["action"]
        for line, row in rows:
            # Most rows are plainly data: they have an action, and a digit to begin the probability.
            if len(row) == width == titled and row[chance][:1].isdigit() and row[action]:
                yield line, row
                continue
            cells = [cell.strip("\ufeff\x1a").strip() for cell in row] + [""] * width
            if self._is_decoration(cells):
                continue
            if self._overflows(cells, len(row), titled):
                raise ValueError(
                    f"line {line} has more cells than the header; give every column a title, and "
                    f"put quotes round a name or number that holds {self.separator!r}"
                )
            if len(row) > action and not cells[action]:
                raise ValueError(
                    f"line {line} has no action; give one, or remove the row: a state that ends "
                    "the episode needs none"
                )
            if len(row) <= max(columns[role] for role in REQUIRED):
                raise ValueError(
                    f"line {line} has {len(row)} of the header's {titled} cells, with "
                    f"{self.separator!r} between them; complete it, or start a note with #"
                )
            yield line, cells[:width]

    def _overflows(self, cells: list[str], length: int, titled: int) -> bool:
        """Whether a separator inside a cell has pushed half of it past the titled columns."""
        if length <= len(self._header):
            return cells[titled][:1].isdigit()
        last_is_a_note = titled - 1 not in self._columns.values()  # the half may have landed there
        return any(cells[titled - 1 :] if last_is_a_note else cells[titled:])

    def _is_decoration(self, cells: list[str]) -> bool:
        """Whether a row is blank, a rule, a note, a total or the header again."""
        state, action, successor, chance, _ = (cells[self._columns[role]] for role in REQUIRED)
        if re.search(r"\d", chance) and action:
            return False
        filled = [cell for cell in cells if cell]
        if all(re.fullmatch(r"[-=:+ ]{3,}|```\w*", cell) for cell in filled):
            return True
        if cells[0].startswith("#") and not re.search(r"\d", chance):
            return not re.fullmatch(r"#[A-Z/0]+[!?]?", chance)  # unless a spreadsheet's error
        words = "|".join(cell for cell in filled if re.search(r"[^\W\d]", cell))
        if re.fullmatch(r"(?i)(grand )?totals?:?|sum:?", words):
            return not (state and action and successor)
        return filled == [title.strip() for title in self._header if title.strip()]


def are_row_numbers(cells: list[str]) -> bool:
    return "".join(cells).isdecimal() and len(set(cells)) == len(cells)
