"""The Agent: a learner that lives outside an experiment, and can be saved.

Start with ``agent.py``. Three rules hold for every learner:

1. Running out of time is never an ending, and a true ending always is: ``worlds.py``, ``clock.py``.
2. The best policy is planned in a tally of what was seen: ``tally.py``, ``best.py``.
3. Rewards are scaled as ``run`` scales them, so their unit does not matter: ``scale.py``.

``masks.py`` follows action masks, ``checkpoint.py`` and ``older.py`` read and write files, and
``upkeep.py`` holds all that these need to know of each learner's tables.
"""
