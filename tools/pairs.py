"""Which file of a pair holds the reader's edit."""

from pathlib import Path

from nbformat import NotebookNode

from tools.common import report, short
from tools.formats import inputs, tidy, to_ipynb
from tools.record import is_recorded, record

SAME_MOMENT = 1.0  # seconds between two files that were saved together, as Jupytext has it


def latest(source: Path, script: NotebookNode | None, stored: NotebookNode | None) -> NotebookNode:
    """Whichever of the two has changed since they last agreed. None stands for a missing file."""
    ipynb = source.with_suffix(".ipynb")
    if script is None:
        report(f"using     {short(ipynb)}, which has no .py")
        return stored
    if stored is None or inputs(script) == inputs(stored):
        return script

    lead = source.stat().st_mtime - ipynb.stat().st_mtime
    if is_recorded(stored, stored) or (is_untouched(stored) and lead > -SAME_MOMENT):
        report(f"using     {short(source)}, which was edited")
        return script

    # Jupytext can save both files and leave the record behind. A .py that is on record may then
    # be an edit too, one that undoes the last.
    may_be_undone = "jupytext" in stored.metadata and lead > SAME_MOMENT
    if is_recorded(script, stored) and not may_be_undone:
        report(f"using     {short(ipynb)}, which was edited")
        return stored

    raise ValueError(
        f"{short(source)} and {short(ipynb)} differ, and both may have been edited. "
        "Put what you want in one, and move the other away; it will be made again. To compare: "
        f"jupytext --diff {short(source)} {short(ipynb)}"
    )


def is_untouched(stored: NotebookNode) -> bool:
    """Whether a notebook is as release 0.3 stored it: with no record, and no trace of an editor."""
    return not record(stored) and to_ipynb(stored) == to_ipynb(tidy(stored))
