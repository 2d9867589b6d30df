"""The progress bar, which shows only where a person is watching."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(total: int, unit: str, wanted: bool | None) -> Any:
    kernel = notebook_kernel()
    if kernel is None:
        where = sys.stderr
        watched = where is not None and where.isatty()
    else:
        where = sys.stdout  # a notebook paints stderr red
        watched = getattr(kernel, "_allow_stdin", False)  # under papermill and nbval no one types
    shown = watched if wanted is None else wanted
    return tqdm(total=total, unit=unit, leave=False, disable=not shown, file=where)


def notebook_kernel() -> Any:
    """The kernel that this code runs in, or None outside a notebook."""
    if "IPython" not in sys.modules:
        return None
    return getattr(sys.modules["IPython"].get_ipython(), "kernel", None)
