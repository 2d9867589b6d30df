"""The one way from the core to ``reversedq.beyond``, which loads only when a user asks for it."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

_PACKAGE = "reversedq.beyond"


def beyond(name: str) -> Any:
    """One of the names that ``beyond/__init__.pyi`` lists."""
    if find_spec(_PACKAGE) is None:
        raise ValueError(
            "this is none of the paper's learners or problems, and reversedq/beyond, which has the "
            "others, is missing; check the spelling, or put that folder back"
        )
    return getattr(import_module(_PACKAGE), name)
