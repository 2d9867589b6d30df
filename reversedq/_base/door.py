"""The one way from the core to ``reversedq.beyond``, which loads only when a user asks for it."""

from importlib import import_module
from typing import Any

_PACKAGE = "reversedq.beyond"


def beyond(name: str) -> Any:
    """One of the names that ``beyond/__init__.pyi`` lists."""
    return getattr(import_module(_PACKAGE), name)
