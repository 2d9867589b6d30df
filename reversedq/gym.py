"""Importing this module registers ``reversedq/Chain-v0`` and ``reversedq/Lock-v0`` with Gymnasium.

Keywords given to ``gymnasium.make`` go to :class:`~reversedq.Chain` or :class:`~reversedq.Lock`.
The lock also takes ``layout_seed``, which draws its combination; a reset never changes that.
The observation is the state, ``info["step"]`` is the step, and the horizon terminates an episode.
"""

from ._base.door import beyond

__all__: list[str] = []

# The entry points keep these addresses, since a saved EnvSpec holds them.
_chain = beyond("chain_env")
_lock = beyond("lock_env")

beyond("register_with_gymnasium")()
