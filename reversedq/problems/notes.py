"""Telling the user what was assumed in reading their problem."""

import inspect
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

RECIPES = "see Recipes in the manual (book/inputs.md)"
NO_DISCOUNT = f". Nothing is discounted, and the last state is worth 0; to change either, {RECIPES}"


def recipe_for(names: Iterable[str]) -> str:
    """A further sentence, if one of the names is like a discount's or a last state's value's."""
    words = r"(?i)discount|gamma|beta|terminal|final|salvage|v_?term"
    return NO_DISCOUNT if re.search(words, " ".join(names)) else ""


def undiscounted(function: F) -> F:
    """Answer a discount, which other libraries take by name or by position, with the recipe."""

    @wraps(function)
    def checked(*given: Any, **named: Any) -> Any:
        try:
            return function(*given, **named)
        except (TypeError, ValueError) as error:
            by_position = any(isinstance(each, float) and 0 < each < 1 for each in given)
            if by_position or recipe_for(named):
                raise ValueError(f"{error}{NO_DISCOUNT}") from None
            raise

    return cast(F, checked)


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package this is called."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("reversedq."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def listing(things: Sequence[object], most: int = 10) -> str:
    """The first few things, and how many more there are."""
    rest = f" and {len(things) - most:,} more" if len(things) > most else ""
    return ", ".join(map(str, things[:most])) + rest
