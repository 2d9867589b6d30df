"""An independent companion to the ReversedQ paper: the learner, its ablations and its peers.

The names in ``__all__``, and the modules ``reversedq.paper`` and ``reversedq.gym``, are the public
interface. Names load on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from . import paper as paper
    from .agent import Agent as Agent
    from .environments import Chain as Chain
    from .environments import DeepSea as DeepSea
    from .environments import GridWorld as GridWorld
    from .environments import Lock as Lock
    from .experiment import run as run
    from .learners.family import ReversedQ as ReversedQ
    from .learners.psrl import PSRL as PSRL
    from .learners.randql import RandQL as RandQL
    from .learners.readings import Reading as Reading
    from .learners.ucbq import UCBQ as UCBQ
    from .learners.ucbvi import UCBVI as UCBVI
    from .loaders import from_gymnasium as from_gymnasium
    from .loaders import from_npz as from_npz
    from .mdp import MDP as MDP
    from .planning import evaluate as evaluate
    from .planning import solve as solve
    from .plots import plot_curves as plot_curves
    from .results import Estimate as Estimate
    from .results import Results as Results
    from .results import Runs as Runs
    from .results import estimate as estimate
    from .tables import Table as Table
    from .tables import score_table as score_table

_MODULES = {
    "agent": ["Agent"],
    "environments": ["Chain", "DeepSea", "GridWorld", "Lock"],
    "experiment": ["run"],
    "learners.family": ["ReversedQ"],
    "learners.psrl": ["PSRL"],
    "learners.randql": ["RandQL"],
    "learners.readings": ["Reading"],
    "learners.ucbq": ["UCBQ"],
    "learners.ucbvi": ["UCBVI"],
    "loaders": ["from_gymnasium", "from_npz"],
    "mdp": ["MDP"],
    "planning": ["evaluate", "solve"],
    "plots": ["plot_curves"],
    "results": ["Estimate", "Results", "Runs", "estimate"],
    "tables": ["Table", "score_table"],
}
_HOME = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> object:
    if name == "paper":
        return import_module(".paper", __name__)
    if name in _HOME:
        return getattr(import_module(f".{_HOME[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "paper", "__version__"]
