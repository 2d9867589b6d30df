"""The record, in an .ipynb's metadata, by which a later edit is told from an old copy.

It holds a digest of the cells as they last stood in both files of the pair, and one of the usual
first cell at that time. Unlike a file's time, it survives a clone, a pull and a zip.
"""

import hashlib
import json

from nbformat import NotebookNode

from tools.formats import inputs

KEY = "in_step"


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def record(notebook: NotebookNode) -> dict[str, str]:
    return notebook.metadata.get(KEY, {})


def is_recorded(notebook: NotebookNode, stored: NotebookNode) -> bool:
    """Whether these are the cells that the stored notebook has on record."""
    return digest(inputs(notebook)) == record(stored).get("cells")


def put_on_record(notebook: NotebookNode, first_cell: str | None) -> None:
    notebook.metadata[KEY] = {"cells": digest(inputs(notebook)), "first-cell": first_cell}
