"""What the paper does not need: peers, the Agent, and users' own problems.

This folder takes fixes and no new features. The core imports none of it, and works without it.
The names that the core can ask for are listed in ``__init__.pyi``, and load on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
