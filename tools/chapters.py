"""Load a chapter with the reader's edits, and store it in both of its files."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from jupytext.combine import combine_inputs_with_outputs
from nbformat import NotebookNode

from reversedq._base.checks import spelling
from reversedq._base.files import write_files
from tools import first_cell
from tools.common import SOURCES, short
from tools.formats import from_script, inputs, read, read_stored, tidy, to_ipynb, to_script
from tools.pairs import latest
from tools.record import put_on_record, record


class Chapter(NamedTuple):
    source: Path
    notebook: NotebookNode  # the cells to run, with whatever outputs were stored for them
    script: NotebookNode | None  # the .py as it was loaded, if there was one
    stored: NotebookNode | None  # and the .ipynb


def select(words: Sequence[str]) -> list[Path]:
    """The notebooks whose names contain one of the words; all of them if there is none."""
    chosen = set()
    for word in words:
        found = [source for source in SOURCES if spelling(Path(word).stem) in spelling(source.stem)]
        if not found:
            names = ", ".join(source.stem for source in SOURCES)
            raise ValueError(f"no notebook matches {word!r}; there are {names}")
        chosen.update(found)
    return sorted(chosen or SOURCES)


def read_pair(source: Path) -> tuple[NotebookNode | None, NotebookNode | None]:
    ipynb = source.with_suffix(".ipynb")
    script = read(source) if source.exists() else None
    stored = read_stored(ipynb) if ipynb.exists() else None
    return script, stored


def load(source: Path) -> Chapter:
    script, stored = read_pair(source)
    notebook, last = tidy(latest(source, script, stored)), None
    if stored is not None:
        notebook = combine_inputs_with_outputs(notebook, tidy(stored))  # and pasted pictures
        last = record(stored).get("first-cell")
    first_cell.refresh(source, notebook, last)
    chapter = Chapter(source, tidy(notebook), script, stored)
    if differs(chapter.notebook, script):
        check_script(chapter)
    return chapter


def load_all(sources: Sequence[Path]) -> list[Chapter]:
    """Load them all, or name every one that stands in the way."""
    chapters, faults = [], []
    for source in sources:
        try:
            chapters.append(load(source))
        except ValueError as error:
            faults.append(str(error))
    if faults:
        raise ValueError("\n\n".join(["nothing was run or written", *faults]))
    return chapters


def differs(one: NotebookNode | None, other: NotebookNode | None) -> bool:
    if one is None or other is None:
        return one is not other
    return inputs(one) != inputs(other)


def check_script(chapter: Chapter) -> None:
    """Refuse cells that would not come back from the .py as they went in."""
    back = from_script(to_script(chapter.notebook))
    for cell, same in zip_longest(inputs(chapter.notebook), inputs(back)):
        if cell != same:
            start = (cell or same)[1].partition("\n")[0]
            raise ValueError(
                f"{short(chapter.source)} cannot hold the cell that starts {start!r}. "
                "Look in it for a line that starts with '# %%', or a string that is not closed"
            )


def check_unchanged(chapter: Chapter) -> None:
    script, stored = read_pair(chapter.source)
    if differs(script, chapter.script) or differs(stored, chapter.stored):
        raise ValueError("it was edited during the run, whose results lack the edit; run it again")


def store(chapter: Chapter, notebook: NotebookNode) -> None:
    """Write this notebook to the pair, unless either file was edited after it was loaded."""
    check_unchanged(chapter)
    files = {}
    if differs(notebook, chapter.script):  # first, so that a record is never ahead of its .py
        old = chapter.source.read_text(encoding="utf-8-sig") if chapter.script else ""
        files[chapter.source] = to_script(notebook, old).encode()
    notebook = tidy(notebook)
    put_on_record(notebook, first_cell.fingerprint(first_cell.CELL))
    files[chapter.source.with_suffix(".ipynb")] = to_ipynb(notebook)
    write_files(files)
    chapter.source.touch()  # Jupytext refuses to open a pair whose .ipynb is the newer
