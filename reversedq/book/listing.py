"""Algorithm 1's numbered lines, and the source that runs each."""

import inspect
import re
import textwrap
from functools import cache
from itertools import takewhile
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from reversedq.plain import ReversedQ
from reversedq.running import episodes

from . import loop

# As printed, with a tab for each depth of nesting. Maths is cut into pieces so that it can wrap.
_PRINTED = (Path(__file__).parent / "data/algorithm.txt").read_text("utf-8")
LINES = dict(enumerate(_PRINTED.splitlines(), start=1))

_MARK = re.compile(r"(?P<indent> *)# \[(?P<line>\d+)\]")


class Block(NamedTuple):
    """The source under a ``# [n]`` comment, up to the next blank line or mark."""

    line: int  # of Algorithm 1
    code: CodeType  # of the function that it is in
    rows: range  # in that function's file
    text: str  # without its indent
    indent: int

    @property
    def in_class(self) -> bool:
        return self.code is not loop.train.__code__


def plain(function: Any) -> Any:
    """The Python function that numba compiles."""
    return getattr(function, "py_func", function)


def source(function: Any) -> str:
    """The source of a compiled or plain function, from its ``def`` on, flush with the margin."""
    text = textwrap.dedent(inspect.getsource(plain(function)))
    decorators = r"\A@.*?^(?=def |class )"
    return re.sub(decorators, "", text, flags=re.DOTALL | re.MULTILINE)


def playing_source() -> str:
    """The compiled loop's episode, which downloaded chapters list."""
    return source(episodes.play)


@cache
def blocks() -> dict[int, Block]:
    """The marked source of the plain class and of the loop around it, by line."""
    methods = [each for each in vars(ReversedQ).values() if inspect.isfunction(each)]
    functions: list[Any] = [*methods, loop.train]
    found = {}
    for function in functions:
        rows, first = inspect.getsourcelines(function)
        for at, row in enumerate(rows):
            mark = _MARK.match(row)
            if mark:
                body = list(takewhile(_continues_block, rows[at + 1 :]))
                start = first + at + 1
                line = int(mark["line"])
                found[line] = Block(
                    line,
                    function.__code__,
                    rows=range(start, start + len(body)),
                    text=textwrap.dedent("".join(body)).rstrip(),
                    indent=len(mark["indent"]),
                )
    return found


def _continues_block(row: str) -> bool:
    return bool(row.strip()) and not _MARK.match(row)


def source_of(*lines: int) -> str:
    """The source of these lines of Algorithm 1, and then that of the methods that they call.

    If there are several lines, each ends with its mark.
    """
    for line in lines:
        if line not in blocks():
            raise ValueError(f"the package marks no source as [{line}]")
    chosen = [blocks()[line] for line in lines]
    texts = []
    for block in chosen:
        text = textwrap.indent(_bare(block.text), " " * block.indent)
        if len(chosen) > 1:
            text += f"  # [{block.line}]"
        texts.append(text)
    quoted = textwrap.dedent("\n".join(texts))
    called = [getattr(ReversedQ, name) for name in re.findall(r"self\.(\w+)\(", quoted)]
    helpers = [source(method) for method in called if not _MARK.search(source(method))]
    return "\n\n".join([quoted, *map(_bare, helpers)])


def _bare(code: str) -> str:
    """The code without its docstrings and its notes to the linter."""
    return re.sub(r'(?s:\n *""".*?""")|  # noqa.*', "", code).rstrip()


def fenced(code: str) -> str:
    return f"```python\n{code.rstrip()}\n```"


def folded(title: str, markdown: str) -> str:
    """Markdown that stays shut under its title until the reader opens it."""
    return f"<details><summary>{title}</summary>\n\n{markdown}\n\n</details>"


def typeset() -> str:
    """The algorithm as Markdown, with linked numbers and indents that need no stylesheet."""
    rows = []
    for number, line in LINES.items():
        depth = line.count("\t")
        link = f'<a href="#line-{number}">{number}</a>'
        if number < 10:
            link = f"&ensp;{link}"
        indent = "&emsp;" * (depth + 1)
        rows.append(
            f'<div class="algorithm-line" style="--depth: {depth}">\n\n'
            f"{link}{indent}{line.strip()}\n\n</div>"
        )
    return '<div class="algorithm">\n' + "\n".join(rows) + "\n</div>"
