"""Keep up to date the cells that several notebooks hold, since each must run by itself.

A copy follows its source. One that a reader has edited stays as it is.
"""

from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from book._ext.repository import ASSIGNMENT, REVISION, stamp
from tools.common import report, short
from tools.first_cell import CELL, is_first_cell, stored_addresses
from tools.formats import shares
from tools.record import digest

FIRST = "first-cell"
RELEASED = "e961b10b0036a6f5"  # the first cell of release 0.3, without its white space


def copies(notebook: NotebookNode) -> dict[str, NotebookNode]:
    """A notebook's shared cells, by name."""
    found = {shares(cell): cell for cell in notebook.cells if shares(cell)}
    if first := next(filter(is_first_cell, notebook.cells), None):
        found[FIRST] = first
    return found


def fingerprint(code: str) -> str:
    return digest(stamp(code, ""))  # each fork has its own address


def original(name: str, source: Path) -> tuple[str, str]:
    """The file that a shared cell comes from, and the cell's code."""
    if name == FIRST:
        return "tools/first_cell.py", CELL
    file = f"shared/{name.removeprefix('shared-')}.py"
    if not (source.parent / file).exists():
        raise ValueError(f"{short(source)} has a cell tagged {name}, but there is no {file}")
    code = (source.parent / file).read_text(encoding="utf-8-sig")
    if code.startswith('"""'):
        code = code.split('"""', 2)[2]  # without its docstring
    return f"notebooks/{file}", code.strip()


def put_first_cell_first(notebook: NotebookNode) -> None:
    code = [at for at, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    if not code:
        return
    if first := copies(notebook).get(FIRST):
        notebook.cells.remove(first)
    else:
        url = next(iter(stored_addresses()), "")
        first = new_code_cell(stamp(CELL, url), metadata={"tags": ["remove-cell"]})
    notebook.cells.insert(code[0], first)


def refresh(source: Path, notebook: NotebookNode, last: dict[str, str]) -> dict[str, str]:
    """Bring the copies up to date, given their sources' last fingerprints. Returns the new ones."""
    put_first_cell_first(notebook)
    now = {}
    for name, cell in copies(notebook).items():
        file, code = original(name, source)
        now[name], own = fingerprint(code), fingerprint(cell.source)
        released = digest("".join(stamp(cell.source, "").split())) == RELEASED
        if own in (now[name], last.get(name)) or released or not cell.source:
            cell.source = with_address_of(cell.source, code)
        elif last.get(name, now[name]) == now[name]:
            report(f"keeping   {short(source)}'s own copy of {file}; empty that cell to drop it")
        else:
            raise ValueError(
                f"{file} and its copy in {short(source)} have both been edited. Put what you want "
                f"in {file}, and empty that cell; it will be filled again"
            )
    return now


def with_address_of(old: str, code: str) -> str:
    for line in (ASSIGNMENT, REVISION):
        if (held := line.search(old)) and (blank := line.search(code)):
            code = code.replace(blank[0], held[0])
    return code
