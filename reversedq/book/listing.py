"""Algorithm 1's numbered lines, and the package's source for each."""

import inspect
import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from reversedq.learners import reversed_q
from reversedq.running import episodes

# As printed, with a tab for each depth of nesting. Maths is cut into pieces so that it can wrap.
_PRINTED = (Path(__file__).parent / "data/algorithm.txt").read_text("utf-8")
LINES = dict(enumerate(_PRINTED.splitlines(), start=1))


class Block(NamedTuple):
    """The source from a ``# [n]`` comment up to the next blank line or mark."""

    mark: str
    function: Callable[..., Any]
    numbers: range  # of its lines in the file
    text: str


def plain(function: Any) -> Any:
    """The Python function that numba compiles."""
    return getattr(function, "py_func", function)


def source(function: Any) -> str:
    """The source of a compiled or plain function, from its ``def`` on, flush with the margin."""
    text = textwrap.dedent(inspect.getsource(plain(function)))
    decorators = r"\A@.*?^(?=def |class )"
    return re.sub(decorators, "", text, flags=re.DOTALL | re.MULTILINE)


def blocks() -> list[Block]:
    functions = reversed_q.initialise, episodes.train, episodes.play, reversed_q.learn
    found = []
    for function in map(plain, functions):
        lines, first = inspect.getsourcelines(function)
        source = "".join(lines)
        for match in re.finditer(r"^ *# \[(\d+)\].*\n(?:(?! *# \[).*\S.*\n)+", source, re.M):
            start = first + source.count("\n", 0, match.start())
            numbers = range(start, start + match[0].count("\n"))
            found.append(Block(match[1], function, numbers, match[0].rstrip()))
    return found


def source_of(*lines: int) -> str:
    """The package's source for these lines of Algorithm 1, in the order given."""
    marked = {int(block.mark): block.text for block in blocks()}
    for line in set(lines) - marked.keys():
        raise ValueError(f"the package marks no source as [{line}]")
    return textwrap.dedent("\n".join(marked[line] for line in lines))


def playing_source() -> str:
    return source(episodes.play)


def fenced(code: str) -> str:
    return f"```python\n{code.rstrip()}\n```"


def typeset() -> str:
    """The algorithm as Markdown, with linked numbers and indents that need no stylesheet."""
    rows = []
    for number, line in LINES.items():
        depth = line.count("\t")
        rows.append(
            f'<div class="algorithm-line" style="--depth: {depth}">\n\n{"&ensp;" * (number < 10)}'
            f'<a href="#line-{number}">{number}</a>{"&emsp;" * (depth + 1)}{line.strip()}\n\n</div>'
        )
    return '<div class="algorithm">\n' + "\n".join(rows) + "\n</div>"
