"""A chapter's parameters, and the values that the command line gives them."""

import ast
from collections.abc import Sequence
from typing import Any

from nbformat import NotebookNode

from reversedq._base.checks import choice, whole
from tools.chapters import Chapter
from tools.formats import tags

COUNTS = ("seeds", "repeats", "episode", "step", "stretch")  # how the names of counts end
KINDS = (bool, int, float, str, list, tuple, dict, type(None))  # that papermill can set


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """The plain values that a notebook's parameters cell assigns, when it runs by itself."""
    names: dict[str, Any] = {}
    for cell in notebook.cells:
        if "parameters" in tags(cell):
            exec(cell.source, names)
    return {
        name: value
        for name, value in names.items()
        if isinstance(value, KINDS) and not name.startswith("_")
    }


def parse_parameters(
    pairs: Sequence[Sequence[str]], chapters: Sequence[Chapter]
) -> dict[str, dict[str, Any]]:
    """The values to set, by chapter. An unknown name is an error, where papermill only warns."""
    if not pairs:
        return {}
    known = {}
    for chapter in chapters:
        try:
            known[chapter.source.stem] = defaults(chapter.notebook)
        except Exception as error:
            raise ValueError(
                f"the parameters cell of {chapter.source.stem} does not run by itself: "
                f"{type(error).__name__}: {error}"
            ) from None
    names = sorted({name for own in known.values() for name in own})
    texts = {choice("parameter", typed, names): text for typed, text in pairs}
    return {
        stem: {name: value_like(own[name], name, texts[name]) for name in texts if name in own}
        for stem, own in known.items()
    }


def value_like(default: Any, name: str, text: str) -> Any:
    if name == "reading":
        from reversedq.learners.readings import READINGS  # late, since this loads numba

        return choice(name, text, READINGS)
    if isinstance(default, bool):
        return choice(f"value of {name}", text, ("True", "False")) == "True"
    try:
        if isinstance(default, (int, float, str)):
            value = type(default)(text)
        else:
            value = ast.literal_eval(text)
        if isinstance(default, (list, tuple)):
            value = list(value)  # papermill would set a tuple as text
    except (ValueError, SyntaxError, TypeError):
        raise ValueError(f"{name} takes a value like {default!r}, not {text!r}") from None
    if isinstance(value, int) and name.endswith(COUNTS):
        whole(name, value, least=1)
    if isinstance(value, int) and name.endswith("seed"):
        whole(name, value, least=0)
    return value
