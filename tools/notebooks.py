"""Execute notebooks with papermill, and refresh their committed outputs."""

import argparse
import ast
import base64
import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import joblib
import jupytext
import nbformat
import papermill
from nbformat import NotebookNode

import reversedq as rq
from reversedq._base.checks import choice, spelling, whole
from reversedq._base.files import write_files
from reversedq.beyond import LEARNERS
from reversedq.learners.readings import READINGS
from tools.common import ROOT, SOURCES, exit_plainly
from tools.shared_cells import keep_in_step

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
KERNEL_OPTIONS = [
    "--log-level=CRITICAL",  # or it logs its own shutdown as an error
    "--IPKernelApp.exec_lines=import gc; gc.set_threshold(50_000); del gc",  # quicker imports
    f"--IPKernelApp.exec_lines=import sys; sys.path.append({str(ROOT)!r})",
    "--IPKernelApp.exec_lines=from tools.phone import install; install(); del install, sys",
]
SLOWEST = (
    "build_up",
    "report",
    "open_points",
    "peers",
    "regret",
    "lean_q",
    "changing_worlds",
)  # start these first
# One learner for each compiled rule.
KINDS = ["reversedq", *{type(learner): name for name, learner in LEARNERS.items()}.values()]
PICTURES = {"00_welcome": ROOT / "book" / "_static" / "curves.png"}  # that the README shows
FOLDS = {  # what JupyterLab folds away, by a cell's tag
    **dict.fromkeys(["remove-cell", "remove-input", "hide-cell", "hide-input"], ("source_hidden",)),
    **dict.fromkeys(["solution", "answer"], ("source_hidden", "outputs_hidden")),
}


class Executed(NamedTuple):
    source: Path
    content: bytes  # empty if a cell raised an error
    faults: list[str]  # that error, or each conclusion that failed at the default parameters
    seconds: float  # of the kernel's processor time, where the system reports it


def read(source: Path) -> NotebookNode:
    return tidy(jupytext.reads(source.read_text(encoding="utf-8"), fmt="py:percent"))


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop timings and versions and fix the cell ids, so that a rerun gives the same bytes."""
    language = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata = {"kernelspec": KERNEL, "language_info": language}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {
            key: cell.metadata[key] for key in ("tags", "mystnb") if cell.metadata.get(key)
        }
        for tag in FOLDS.keys() & cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = dict.fromkeys(FOLDS[tag], True)
    return notebook


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """The assignments in a notebook's parameters cell."""
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    lines = [line for cell in cells for line in ast.parse(cell.source).body]
    return {line.targets[0].id: ast.literal_eval(line.value) for line in lines}


def parse_parameters(pairs: Sequence[Sequence[str]], sources: Sequence[Path]) -> dict[str, Any]:
    """Check names, which papermill only warns about, and give each value its default's type."""
    known = {name: value for source in sources for name, value in defaults(read(source)).items()}
    parameters = {}
    for typed, text in pairs:
        name = choice("parameter", typed, sorted(known))
        kind = type(known[name])
        try:
            parameters[name] = kind(text)
        except ValueError:
            raise ValueError(f"{name} takes a value like {known[name]!r}, not {text!r}") from None
        if kind is int:
            whole(name, parameters[name], least=0 if name.endswith("seed") else 1)
        if name == "reading":
            parameters[name] = choice(name, text, READINGS)
    return parameters


def select(words: Sequence[str]) -> list[Path]:
    """The notebooks whose names contain one of the words; all of them if there is none."""
    chosen = set()
    for word in words:
        found = [source for source in SOURCES if spelling(Path(word).stem) in spelling(source.stem)]
        if not found:
            names = ", ".join(source.stem for source in SOURCES)
            raise ValueError(f"no notebook matches {word!r}; there are {names}")
        chosen.update(found)
    return sorted(chosen or SOURCES)


def execute(
    source: Path, parameters: Mapping[str, Any], folder: Path | None = None, cores: int = 1
) -> Executed:
    """Run a notebook in its own folder, or in this one."""
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix, "share", "jupyter"))  # this Python's kernel
    os.environ["LOKY_MAX_CPU_COUNT"] = str(cores)  # what joblib in the kernel takes for all of them
    report(f"running   {source.stem}")
    notebook, began = read(source), kernel_time()
    own = {name: value for name, value in parameters.items() if name in defaults(notebook)}
    try:
        done = papermill.execute_notebook(
            notebook,
            None,
            own,
            cwd=folder or source.parent,
            progress_bar=False,
            extra_arguments=KERNEL_OPTIONS,
        )
    except papermill.PapermillExecutionError as error:
        fault = f"{error.ename}: {error.evalue}\nin:\n{error.source}"
        return Executed(source, b"", [fault], kernel_time() - began)
    failed = [
        output.data["text/markdown"]
        for output in outputs(done)
        if output.get("metadata", {}).get("failed_claim")
    ]
    content = nbformat.writes(tidy(done)).encode() + b"\n"
    return Executed(source, content, failed, kernel_time() - began)


def report(line: str) -> None:
    print(f"{line}\n", end="", flush=True)  # in one piece, since several processes write


def kernel_time() -> float:
    """The processor time of the kernels that have ended. Windows has none, so use the clock."""
    times = os.times()
    return time.monotonic() if os.name == "nt" else times.children_user + times.children_system


def compile_learner(name: str) -> None:
    rq.run(rq.Chain(states=2, horizon=3), name, episodes=1, seeds=1, progress=False)


def execute_all(
    sources: Sequence[Path], parameters: Mapping[str, Any], folder: Path | None = None
) -> Iterator[Executed]:
    """Execute the notebooks side by side, saying what runs and how many are left."""
    at_once = min(joblib.cpu_count(), 4, len(sources))
    cores = joblib.cpu_count() // at_once  # for each: more threads than cores only get in the way
    pool = joblib.Parallel(at_once, return_as="generator_unordered", batch_size=1)
    if at_once > 1:  # or several kernels would compile the same code
        print("compiling the learners, which is slow only the first time", flush=True)
        list(pool(map(joblib.delayed(compile_learner), KINDS)))
    longest_first = sorted(reversed(sources), key=lambda source: source.stem[3:] not in SLOWEST)
    tasks = (joblib.delayed(execute)(s, parameters, folder, cores) for s in longest_first)
    total = len(sources)
    for count, done in enumerate(pool(tasks), 1):
        state, left = "FAILED" if done.faults else "finished", total - count
        report(f"{state:9} {done.source.stem:20} {done.seconds:5.1f} s  {left} of {total} left")
        yield done


def faults(executed: Iterable[Executed]) -> list[str]:
    """Everything that went wrong, each with its chapter's name."""
    return [f"{done.source.stem}: {fault}" for done in sorted(executed) for fault in done.faults]


def outputs(notebook: NotebookNode) -> list[NotebookNode]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def first_figure(content: bytes) -> bytes | None:
    """The first figure of the cell tagged ``readme``, if the notebook has such a cell."""
    for cell in nbformat.reads(content.decode(), as_version=4).cells:
        if "readme" in cell.metadata.get("tags", []):
            for output in cell.get("outputs", []):
                if "image/png" in output.get("data", {}):
                    return base64.b64decode(output.data["image/png"])
            raise ValueError("the cell tagged readme shows no figure")
    return None


def store(done: Executed) -> None:
    files = {done.source.with_suffix(".ipynb"): done.content}
    if done.source.stem in PICTURES and (picture := first_figure(done.content)):
        files[PICTURES[done.source.stem]] = picture
    write_files(files)
    done.source.touch()  # Jupytext refuses to open a pair whose .ipynb is the newer


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.notebooks", description=__doc__)
    parser.add_argument("names", nargs="*", help="parts of notebooks' names; default: all")
    sources, executed = select(parser.parse_args().names), []
    for source in sources:
        keep_in_step(source)
    for done in execute_all(sources, {}):
        executed.append(done)
        if done.content:  # with a failed conclusion too, so that its numbers can be read
            store(done)
    if found := faults(executed):
        raise ValueError("\n\n".join(["some chapters failed", *found]))


if __name__ == "__main__":
    exit_plainly(main)
