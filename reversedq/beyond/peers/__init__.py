"""The learners that are not in the paper."""

from ...learners import PAPER_LEARNERS, Learner
from .lean_q import LeanQ
from .planner import Planner
from .psrl import PSRL
from .randql import RandQL
from .ucbq import UCBQ
from .ucbvi import UCBVI

_PEERS = (
    RandQL(),
    UCBQ(),
    UCBVI(),
    UCBVI(pooled=True),
    PSRL(),
    PSRL(pooled=True),
    LeanQ(),
    LeanQ(pooled=True),
    Planner(),
    Planner(pooled=True),
)

# Every built-in learner by its name: the paper's, and then these.
LEARNERS: dict[str, Learner] = PAPER_LEARNERS | {peer.name.lower(): peer for peer in _PEERS}
