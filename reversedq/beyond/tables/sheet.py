"""Finding the header and the rows of a table, in a file or a DataFrame."""

import csv
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any, TextIO, TypeVar

import numpy as np

from .headers import REQUIRED, columns_in, roles_in
from .text import check_length

T = TypeVar("T")
Rows = Iterable[tuple[int, Sequence[str]]]  # each with its line

_PREAMBLE = 100  # lines that may stand above the header
_PANDAS_HINT = " (pandas takes a name such as NA for empty, unless keep_default_na=False)"


class Sheet:
    """A table's columns of text: ``cells`` by their role, and ``unread`` ones by their title."""

    def __init__(self, header: list[str], rows: Rows, separator: str = "") -> None:
        self.separator = separator  # empty for a DataFrame
        self._header, self._columns, self._lines = header, columns_in(header), array("q")
        self.titles = {role: header[i].strip() for role, i in self._columns.items()}
        flat, known = list[str](), dict[str, str]()  # each distinct text is kept only once
        for line, row in self._data(rows):
            self._lines.append(line)
            flat += map(known.setdefault, row, row)
        if not flat:
            raise ValueError("there is no row below the header; add one for each transition")
        table = {i: flat[i :: len(header)] for i in range(len(header))}
        self.cells = {role: table.pop(i) for role, i in self._columns.items()}
        if header[0] in ("", "Unnamed: 0") and _are_row_numbers(table[0]):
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
            text = self.cells[role][len(meanings)].strip()[:40]
            cell = f"the {role} {text!r}" if text else f"the {role}"
            hint = "" if text or self.separator else _PANDAS_HINT
            raise ValueError(f"{self.where(len(meanings))}: {cell} {error}{hint}") from None
        return meanings

    def _data(self, rows: Rows) -> Rows:
        """The rows that hold transitions, each as wide as the header."""
        width, columns = len(self._header), self._columns
        titled = max(i for i, title in enumerate(self._header, start=1) if title.strip())
        chance, action = columns["probability"], columns["action"]
        for line, row in rows:
            # Most rows are plainly data: they have an action, and a digit to begin the probability.
            if len(row) == width == titled and row[chance][:1].isdigit() and row[action]:
                yield line, row
                continue
            cells = [cell.strip("\ufeff\x1a").strip() for cell in row] + [""] * width
            if self._is_decoration(cells):
                continue
            # A separator inside a number pushes half of it beyond the titles, or among the notes.
            spare = cells[titled - (titled - 1 not in columns.values()) :]
            if any(spare) if len(row) > width else cells[titled][:1].isdigit():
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


def file_sheet(stream: TextIO) -> Sheet:
    head = [line.lstrip("\ufeff") for line in islice(stream, _PREAMBLE)]
    line, separator, header = _find_header(head)
    try:
        columns_in(header)
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None
    # R's write.table and a printed DataFrame give the rows' own names no cell in the header.
    body = [_split(text, separator) for text in head[line:] if text.strip()]
    names = [row[0] for row in body if len(row) == len(header) + 1 and row[-1]]
    if 0 < len(set(names)) == len(body) and (
        head[line].startswith('"') or (separator != "," and _are_row_numbers(names))
    ):
        header = ["", *header]
    stream.seek(0)
    return Sheet(header, _rows(stream, line, separator), separator)


def _rows(stream: TextIO, above: int, separator: str) -> Rows:
    # Strictly, since a quote left open would swallow the rows below it without a sign.
    lines, begins = islice(stream, above, None), above + 1
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            yield begins, row
            begins = above + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"line {begins}: a quote is misplaced or never closed ({error}); put quotes round a "
            "whole cell, and double any inside it"
        ) from None


def frame_sheet(frame: Any) -> Sheet:
    """The sheet of a pandas DataFrame, whose rows count from 0."""
    check_length(len(frame))
    if named := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(named)
    header = [str(title) for title in frame.columns]
    columns = columns_in(header)

    def texts(column: int) -> Iterator[str]:
        # An exponent keeps 1.234 from being taken for thousands beside text with decimal commas.
        exact = column in (columns["probability"], columns["reward"])
        cells = frame.iloc[:, column]
        for cell, missing in zip(cells, cells.isna(), strict=True):
            number = exact and isinstance(cell, float | np.floating)
            yield "" if missing else f"{cell:.17e}" if number else str(cell)

    return Sheet(header, enumerate(zip(*map(texts, range(len(header))), strict=True)))


def _find_header(head: list[str]) -> tuple[int, str, list[str]]:
    """The number, separator and cells of the first line that names the most required columns."""
    found = [(1.0, 0, "", list[str]())]
    for number, line in enumerate(head, start=1):
        # Between spaces, np.savetxt's # is no title, and a second "state" belongs to its "next".
        spaced = re.sub(r"(?i)(\bstate\b.*\bnext) (?=state\b)", r"\1_", line[:9999].lstrip("#% "))
        for separator in ",;\t| ":
            cells = _split(spaced if separator == " " else line, separator)
            prose = 0.5 * (separator == " ")  # which can name every column too
            found.append((len(roles_in(cells).keys() & REQUIRED) - prose, number, separator, cells))
    _, number, separator, cells = max(found, key=lambda candidate: candidate[0])
    if not number:
        problem = "there is no header" if "".join(head).strip() else "the file is empty"
        raise ValueError(f"{problem}; begin with the line {','.join(REQUIRED)}")
    return number, separator, cells


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line[:9999]], delimiter=separator, skipinitialspace=True), [])


def _are_row_numbers(cells: list[str]) -> bool:
    return "".join(cells).isdecimal() and len(set(cells)) == len(cells)
