"""Opening a table's file as text, whatever program saved it."""

import codecs
import io
import json
import re
from pathlib import Path
from typing import Any, TextIO

from ...problems.notes import warn

MOST_ROWS = 5_000_000
MOST_BYTES = 500_000_000
PREAMBLE = 100  # lines that may stand above the header

_OTHER_FORMATS = r"(?i)\.(xls.?|ods|numbers|mat|parquet|feather|pkl|json|np[yz]|gz|zip)"
_NOT_TEXT = (
    "this is not a text table. Perhaps it is a workbook; open it, and save the sheet as CSV. "
    "Otherwise unpack it, or load it with from_npz, pandas or scipy.io.loadmat"
)


def _western(error: Any) -> tuple[str, int]:
    """Read bytes that are not UTF-8 as Windows-1252."""
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


_WESTERN = "reversedq-western"
codecs.register_error(_WESTERN, _western)


def open_text(source: Any, encoding: str | None) -> TextIO:
    """A path or an open file, as text that can be read more than once."""
    if not hasattr(source, "read"):
        if re.fullmatch(_OTHER_FORMATS, Path(source).suffix):
            raise ValueError(_NOT_TEXT)
        try:
            with Path(source).expanduser().open("rb") as stream:
                return open_text(stream, encoding)
        except OSError as error:
            raise ValueError(f"cannot read it: {error.strerror or error}; check the path") from None
    data = _read(source)
    if isinstance(data, str):
        data = data.encode()
        encoding = None
    lines = max(data.count(b"\n"), data.count(b"\r"))
    check_length(lines - PREAMBLE, len(data))

    shown = json.detect_encoding(data)  # by a byte-order mark, or by where the zero bytes are
    if shown != "utf-8" or not encoding:
        encoding = shown
    return io.TextIOWrapper(io.BytesIO(data), encoding, _error_handler(data, encoding), newline="")


def _read(source: Any) -> Any:
    """All of it, or just over the limit. It asks in pieces, as read() reserves what is asked."""
    data = source.read(2**16)
    while len(data) <= MOST_BYTES:
        more = source.read(len(data))
        if not more:
            break
        data += more
    return data


def _error_handler(data: bytes, encoding: str) -> str:
    """Try the encoding, and name the way to treat any bytes that do not fit it."""
    try:
        if data[:400].decode(encoding, "ignore").count("\0") > 1:
            raise ValueError(_NOT_TEXT)
        data.decode(encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; give one such as 'cp1252'") from None
    except UnicodeDecodeError as error:
        line = len(re.split(r"\r\n?|\n", data[: error.start].decode(encoding, "replace")))
        if not encoding.startswith("utf-8"):
            raise ValueError(f"line {line} is not {encoding}; save the file as UTF-8") from None
        near = data[max(error.start - 20, 0) : error.start + 20].decode(encoding, _WESTERN)
        warn(
            f"line {line} of the table is not UTF-8, and is read as Windows-1252: {near!r}. If "
            "that is garbled, so are the names; give the encoding (--encoding), such as 'cp1251'"
        )
        return _WESTERN
    return "strict"


def check_length(rows: int, size: int = 0) -> None:
    if rows > MOST_ROWS or size > MOST_BYTES:
        raise ValueError(
            f"a table may have up to {MOST_ROWS:,} rows and {MOST_BYTES // 10**6} MB; give a "
            "larger one to MDP.from_transitions, as an array"
        )
