"""``reversedq run``: any learners on one environment."""

import json
import platform
import warnings
from argparse import Namespace
from dataclasses import asdict, replace
from importlib.metadata import version
from typing import Any

from .. import __version__, paper
from .._base.checks import choice
from ..beyond.agent.checkpoint import describe
from ..beyond.peers.ucbq import UCBQ
from ..beyond.policies import policy_table
from ..learners import Learner, find_learner
from ..learners.readings import SWITCHES, Reading, find_reading
from ..learners.variants import ReversedQ
from ..reports.tables import Table
from ..running import experiment
from ..running.results import Results, estimate
from .environments import BUILT_IN, OUTSIDE_FLAGS, environment, given
from .outputs import figure_files, table_files, write

_POLICY_KEYS = ("state", "from_step", "to_step", "action")


def main(args: Namespace) -> None:
    learners = _learners(args)
    env = environment(args, _reading(args.reading, None))
    published = next((p for p in (paper.LOCK, paper.CHAIN) if type(p.env) is type(env)), None)
    episodes, seeds = (published.episodes, published.seeds) if published else (1000, 10)
    settings: dict[str, Any] = {"episodes": episodes, "seeds": seeds}
    settings |= given(args, "episodes", "seeds", "seed", "regret")
    results = experiment.run(env, learners, jobs=args.jobs, **settings)

    report = _report(args, env, settings, learners, results)
    about = "{episodes} episodes, {seeds} seeds from {seed}".format(**settings)
    rows: list[list[Any]] = [
        [label, runs.score, *([] if runs.regret is None else [estimate(runs.regret.sum(axis=1))])]
        for label, runs in results.items()
    ]
    ends = "Exact reward per episode: Oracle {oracle:.6f}, Random {random:.6f}".format(**report)
    header = ["Learner", "Score", *["Total regret"] * args.regret]
    table = Table(header, rows, f"{args.env}: {about}\n{ends}")
    mdp = env.draw(args.seed) if args.policy else None
    policy = mdp and policy_table(mdp, caption="The optimal policy")
    if policy:
        report["policy"] = [dict(zip(_POLICY_KEYS, row, strict=True)) for row in policy.rows]
    text = json.dumps(report, indent=2, allow_nan=False)
    print(text if args.json else f"{table}\n\n{policy}" if policy else table)
    if args.out:
        files = table_files("table", table) | figure_files("curves", results, about)
        if mdp and policy:
            files |= table_files("policy", policy) | figure_files("policy", mdp)
        write(args.out, files | {"results.json": text.encode() + b"\n"}, quiet=args.json)


def _reading(name: str | None, switches: list[str] | None) -> Reading:
    changes = {}
    for switch in switches or []:
        key, equals, value = switch.partition("=")
        if not equals:
            raise ValueError(f"--switch takes NAME=VALUE, such as ties=random, not {switch!r}")
        changes[choice("switch", key, SWITCHES)] = value
    return replace(find_reading("calibrated" if name is None else name), **changes)


def _learners(args: Namespace) -> list[Learner]:
    ours, peers = given(args, "ensemble", "kappa", "n0", "eta"), given(args, "bonus", "backward")
    if args.reading is not None or args.switch:
        ours["reading"] = _reading(args.reading, args.switch)
    ReversedQ(**ours), UCBQ(**peers)  # to check every value, even one that no agent here takes
    learners, idle = list[Any](map(find_learner, args.agent)), ours.keys() | peers
    for i, learner in enumerate(learners):
        own = ours if isinstance(learner, ReversedQ) else ours | peers  # its name sets `backward`
        own = {flag: own[flag] for flag in own if hasattr(learner, flag)}
        learners[i], idle = replace(learner, **own), idle - own.keys()
    for flag in sorted(idle):
        warnings.warn(f"--{flag} has no effect on these agents", stacklevel=1)
    return learners


def _report(
    args: Namespace, env: Any, settings: dict[str, Any], learners: list[Learner], results: Results
) -> dict[str, Any]:
    sizes = asdict(env) if type(env) in BUILT_IN.values() else {"horizon": env.shape[0]}
    libraries = ["numpy", "numba", "scipy", *["gymnasium"] * args.env.lower().startswith("gym:")]
    first = next(iter(results.values()))
    return {
        "format": 1,
        "oracle": float(first.oracle[0]),
        "random": float(first.random[0]),
        "results": [
            {
                "agent": label.lower(),
                **runs.score._asdict(),
                "scores": runs.scores.tolist(),
                **({} if runs.regret is None else {"regret": runs.regret.sum(axis=1).tolist()}),
                "settings": describe(learner),
            }
            for learner, (label, runs) in zip(learners, results.items(), strict=True)
        ],
        "settings": {"env": args.env, **sizes, **given(args, *OUTSIDE_FLAGS), **settings},
        "versions": {"reversedq": __version__, "python": platform.python_version()}
        | {library: version(library) for library in libraries},
    }
