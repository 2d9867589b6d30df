"""Importing this module registers ``reversedq/Chain-v0`` and ``reversedq/Lock-v0`` with Gymnasium.

Keywords given to ``gymnasium.make`` go to :class:`~reversedq.Chain` or :class:`~reversedq.Lock`.
The lock also takes ``layout_seed``, which draws its combination; a reset never changes that.
The observation is the state, ``info["step"]`` is the step, and the horizon terminates an episode.
"""

from ._base.door import beyond

__all__: list[str] = []

beyond("register_with_gymnasium")()
