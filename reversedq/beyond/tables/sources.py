"""Finding the header and the rows of a table, in a file or a DataFrame."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, TextIO

import numpy as np

from .headers import REQUIRED, columns_in, roles_in
from .sheet import Rows, Sheet, are_row_numbers
from .text import PREAMBLE, check_length

_LONGEST_HEADER = 9999  # characters


def file_sheet(stream: TextIO) -> Sheet:
    head = [line.lstrip("\ufeff") for line in islice(stream, PREAMBLE)]
    line, separator, header = _find_header(head)
    try:
        columns_in(header)
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None
    if _rows_have_names(head[line:], separator, len(header)):
        header = ["", *header]
    stream.seek(0)
    return Sheet(header, _rows(stream, line, separator), separator)


def _rows_have_names(lines: list[str], separator: str, width: int) -> bool:
    """R's write.table and a printed DataFrame start each row with a name that has no title."""
    body = [_split(line, separator) for line in lines if line.strip()]
    names = [row[0] for row in body if len(row) == width + 1 and row[-1]]
    if not body or len(set(names)) != len(body):
        return False
    return lines[0].startswith('"') or (separator != "," and are_row_numbers(names))


def _rows(stream: TextIO, above: int, separator: str) -> Rows:
    lines = islice(stream, above, None)
    # Strictly, since a quote left open would swallow the rows below it without a sign.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    begins = above + 1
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
    in_index = [name for name in frame.index.names if name is not None and name not in frame]
    if in_index:
        frame = frame.reset_index(in_index)
    header = [str(title) for title in frame.columns]
    columns = columns_in(header)

    def texts(column: int) -> Iterator[str]:
        holds_numbers = column in (columns["probability"], columns["reward"])
        cells = frame.iloc[:, column]
        for cell, missing in zip(cells, cells.isna(), strict=True):
            if missing:
                yield ""
            elif holds_numbers and isinstance(cell, float | np.floating):
                yield f"{cell:.17e}"  # the exponent keeps 1.234 from being taken for thousands
            else:
                yield str(cell)

    by_column = [texts(column) for column in range(len(header))]
    return Sheet(header, enumerate(zip(*by_column, strict=True)))


def _find_header(head: list[str]) -> tuple[int, str, list[str]]:
    """The number, separator and cells of the first line that names the most required columns."""
    best = None
    most = 1.0  # a header names at least two
    for number, line in enumerate(head, start=1):
        for separator in ",;\t| ":
            cells = _split_at_spaces(line) if separator == " " else _split(line, separator)
            named: float = len(roles_in(cells).keys() & REQUIRED)
            if separator == " ":
                named -= 0.5  # since a line of prose can name every column too
            if named > most:
                best = number, separator, cells
                most = named
    if best is None:
        problem = "there is no header" if "".join(head).strip() else "the file is empty"
        raise ValueError(f"{problem}; begin with the line {','.join(REQUIRED)}")
    return best


def _split_at_spaces(header: str) -> list[str]:
    """np.savetxt's # is no title, and a second "state" belongs to its "next"."""
    bare = header[:_LONGEST_HEADER].lstrip("#% ")
    return _split(re.sub(r"(?i)(\bstate\b.*\bnext) (?=state\b)", r"\1_", bare), " ")


def _split(line: str, separator: str) -> list[str]:
    reader = csv.reader([line[:_LONGEST_HEADER]], delimiter=separator, skipinitialspace=True)
    return next(reader, [])
