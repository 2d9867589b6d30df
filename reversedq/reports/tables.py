"""Tables as text, HTML, CSV and LaTeX. Labels stay plain text in each."""

import csv
import html
import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ..running.results import Estimate, Results
from .agreement import agrees

Cell = str | int | float | Estimate

_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
    | {"±": r"$\pm$", "η": r"$\eta$", "κ": r"$\kappa$", "ε": r"$\varepsilon$", "\n": " "}
)


class Table:
    """A small table, which prints as text and shows as HTML in a notebook.

    Args:
        header: The columns' names.
        rows: Cells that are text, numbers or :class:`Estimate` values.
        caption: What the table shows.
        digits: The decimals shown. CSV keeps them all.
    """

    def __init__(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        caption: str = "",
        digits: int = 2,
    ) -> None:
        self._header = list(header)
        self._caption = caption
        self._digits = digits
        self.rows = [list(row) for row in rows]
        self.files_only: list[int] = []  # the columns that text and HTML leave out
        if any(len(row) != len(self._header) for row in self.rows):
            raise ValueError(f"every row needs {len(self._header)} cells, as the header has")

    def _holds(self, column: int, kind: Any) -> bool:
        return any(isinstance(row[column], kind) for row in self.rows)

    def _as_text(self, cell: Cell) -> str:
        if isinstance(cell, float | Estimate):
            return format(cell, f"z.{self._digits}f")
        return str(cell)

    def _layout(self, for_file: bool) -> tuple[list[list[str]], list[str]]:
        """The rows as text, header first, and the side that each column keeps to."""
        columns = [i for i in range(len(self._header)) if for_file or i not in self.files_only]
        text = [[str(self._header[i]) for i in columns]]
        text += [[self._as_text(row[i]) for i in columns] for row in self.rows]
        sides = ["right" if self._holds(i, int | float | Estimate) else "left" for i in columns]
        return text, sides

    def __repr__(self) -> str:
        text, sides = self._layout(for_file=False)
        widths = [max(map(len, column)) for column in zip(*text, strict=True)]
        text.insert(1, ["-" * width for width in widths])
        lines = [self._caption] if self._caption else []
        for row in text:
            cells = [
                cell.rjust(width) if side == "right" else cell.ljust(width)
                for cell, width, side in zip(row, widths, sides, strict=True)
            ]
            lines.append("  ".join(cells).rstrip())
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        (header, *body), sides = self._layout(for_file=False)

        def line(row: list[str], tag: str) -> str:
            cells = ""
            for cell, side in zip(row, sides, strict=True):
                unbroken = html.escape(cell).replace(" ± ", "&nbsp;±&nbsp;")
                cells += f'<{tag} style="text-align:{side}">{unbroken}</{tag}>'
            return f"<tr>{cells}</tr>\n"

        caption = f"<caption>{html.escape(self._caption)}</caption>" if self._caption else ""
        return (
            f'<table class="table tex2jax_ignore mathjax_ignore">{caption}\n'
            f"<thead>{line(header, 'th')}</thead>\n"
            f"<tbody>{''.join(line(row, 'td') for row in body)}</tbody></table>"
        )

    def to_csv(self) -> str:
        """CSV text. An estimate takes two columns: its mean, and half its interval's width."""
        columns: list[list[Any]] = []
        for i, title in enumerate(self._header):
            cells = [row[i] for row in self.rows]
            if self._holds(i, Estimate):
                pairs = [cell if isinstance(cell, Estimate) else (cell, "") for cell in cells]
                columns.append([title, *(mean for mean, _ in pairs)])
                columns.append([f"{title} ci95", *(ci95 for _, ci95 in pairs)])
            else:
                columns.append([title, *cells])
        out = io.StringIO()
        csv.writer(out).writerows(map(_inert, row) for row in zip(*columns, strict=True))
        return out.getvalue()

    def to_latex(self) -> str:
        """A LaTeX ``tabular`` that needs no package."""
        text, sides = self._layout(for_file=True)
        header, *body = [" & ".join(cell.translate(_LATEX) for cell in row) for row in text]
        alignment = "".join(side[0] for side in sides)
        lines = [f"% {line}" for line in self._caption.splitlines()]
        lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", rf"{header} \\", r"\hline"]
        lines += [rf"{row} \\" for row in body]
        lines += [r"\hline", r"\end{tabular}"]
        return "\n".join(lines) + "\n"


def _inert(cell: Cell) -> Cell:
    """Stop a spreadsheet from taking text for a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def score_table(
    results: Results,
    published: Mapping[str, Estimate] | None = None,
    caption: str = "",
    *,
    fitted: Collection[str] | None = None,
) -> Table:
    """Each learner's score.

    Args:
        results: What :func:`run` returned.
        published: Scores to compare with, such as ``paper.CHAIN.published``. For each learner that
            has one, the table says whether ours :func:`agrees`. Its CSV and LaTeX also say whether
            our mean lies in the published interval.
        caption: What the table shows.
        fitted: The learners whose published scores our settings were chosen to match, such as
            ``paper.CHAIN.fitted()``. Left out, the table says nothing of that.
    """
    if published is None:
        scores = [(label, runs.score) for label, runs in results.items()]
        return Table(["Learner", "Score"], scores, caption)

    rows: list[list[Cell]] = []
    compared = {label: results[label] for label in published if label in results}
    for label, runs in compared.items():
        theirs = published[label]
        ours = runs.score
        inside = _yes_or_no(theirs.low <= ours.mean <= theirs.high)
        was_fitted = "" if fitted is None else _yes_or_no(label in fitted)
        if ours.ci95 is None or theirs.ci95 is None:
            verdict = "cannot tell"
        else:
            verdict = _yes_or_no(agrees(ours, theirs))
        rows.append([label, theirs, ours, inside, was_fitted, verdict])
    for label, runs in results.items():
        if label not in compared and runs not in compared.values():  # under another spelling
            rows.append([label, "", runs.score, "", "", ""])

    header = ["Learner", "Paper", "Ours", "In paper's interval", "Fitted", "Agrees"]
    table = Table(header, rows, caption)
    table.files_only.append(header.index("In paper's interval"))
    if fitted is None:
        table.files_only.append(header.index("Fitted"))
    return table


def _yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"
