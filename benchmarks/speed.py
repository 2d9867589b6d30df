"""Measure speed and memory against the project's targets."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import joblib

import reversedq as rq
from benchmarks.planner import taxi_seconds
from benchmarks.playground import playground_seconds
from benchmarks.step import K, S, race, rlberry_step, seconds_per_step
from benchmarks.tables import reading_tables

Row = tuple[str, str, str, str]


def row(what: str, value: float, unit: str, *, most: float = 0, least: float = 0) -> Row:
    target = f"≤ {most:g}{unit}" if most else f"≥ {least:g}{unit}"
    met = value <= most if most else value >= least
    return what, f"{value:.{0 if value >= 100 else 2}f}{unit}", target, "yes" if met else "NO"


def chain(episodes: int = K, seeds: int = 10, states: int = S, jobs: int = 1) -> rq.Runs:
    results = rq.run(rq.Chain(states=states), episodes=episodes, seeds=seeds, jobs=jobs)
    return results["ReversedQ"]


TENFOLD = {"episodes": 10 * K, "seeds": 100, "states": 10 * S}


def scaling() -> Iterator[Row]:
    jobs = {what: partial(chain, **{what: size}) for what, size in TENFOLD.items()}
    found = race({"usual": chain, **jobs, "two": partial(chain, seeds=100, jobs=2)}, rounds=5)
    yield row("Two workers' speed-up, 100 seeds", found["seeds"] / found["two"], "×", least=1.7)
    for what in TENFOLD:
        yield row(f"Time for ten times the {what}", found[what] / found["usual"], "×", most=11)


def memory() -> rq.Table:
    rows = []
    for what, sizes in {"none": {}, **{key: {key: n} for key, n in TENFOLD.items()}}.items():
        tracemalloc.start()
        runs = chain(**sizes)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([what, peak / 1e6, (runs.table_bytes[0] + runs.returns.nbytes) / 1e6])
    return rq.Table(["Ten times the", "Peak", "Tables and results"], rows, "Memory, MB")


def command(*words: str, **environment: str) -> tuple[float, str]:
    began, options = time.perf_counter(), {"stdout": subprocess.PIPE, "text": True, "check": True}
    done = subprocess.run([sys.executable, "-m", *words], env=os.environ | environment, **options)
    return time.perf_counter() - began, done.stdout


def commands(book: bool) -> Iterator[Row]:
    jobs = {word: partial(command, "reversedq", word) for word in ("--help", "reproduce")}
    found = race(jobs, rounds=3)
    yield row("reversedq --help", found["--help"], " s", most=0.3)
    yield row("reversedq reproduce", found["reproduce"], " s", most=5)
    with tempfile.TemporaryDirectory() as empty:
        cold, _ = command("reversedq", "reproduce", NUMBA_CACHE_DIR=empty)
    yield row("reversedq reproduce, first use", cold, " s", most=25)
    if book:
        seconds, log = command("tools.book")
        slowest = max(map(float, re.findall(r"([\d.]+) s .* left", log)))
        yield row("make book", seconds, " s", most=180)
        yield row("Its slowest notebook", slowest, " s", most=60)
    if played := playground_seconds():
        yield row("The paper's chain in the playground", played[0], " s", most=2)
        yield row("Its longest frame", played[1], " s", most=0.1)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--rlberry-python", help="a Python with benchmarks/requirements.txt")
    parser.add_argument("--no-book", action="store_true", help="leave out the book's build")
    args = parser.parse_args()
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba"))
    print(f"{joblib.cpu_count()} cores, Python {platform.python_version()}, {libraries}\n")

    step = seconds_per_step()
    ours = step["reversedq"]
    rows = [
        row("A step, against NumPy's 20 Beta draws", ours / step["numpy"], "×", most=0.55),
        row("A step of LeanQ, against ReversedQ's", step["leanq"] / ours, "×", most=0.25),
        row("A step of the plain class, compiled", step["plain, compiled"] / ours, "×", most=4),
        row("Speed-up on the transcription", step["transcription"] / ours, "×", least=40),
        row("1,000 episodes of Taxi, by the pooled planner", taxi_seconds(), " s", most=5),
    ]
    if args.rlberry_python:
        step["rlberry"] = rlberry_step(args.rlberry_python)
        speed_up = step["rlberry"] / step["ucbvi"]
        rows.append(row("UCBVI's speed-up on rlberry's", speed_up, "×", least=50))
    step["the rest"] = ours - sum(step[part] for part in ("fast rates", "slow rates", "playing"))
    times = [[name, round(1e9 * seconds)] for name, seconds in step.items()]
    print(rq.Table(["What", "ns"], times, "One step"), memory(), sep="\n\n", end="\n\n", flush=True)
    print(reading_tables(), end="\n\n", flush=True)
    rows += [*scaling(), *commands(book=not args.no_book)]
    print(rq.Table(["What", "Measured", "Target", "Met"], rows, "Targets"))


if __name__ == "__main__":
    main()
