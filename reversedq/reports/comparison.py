"""Learners side by side on several problems: one table, and their learning curves."""

from __future__ import annotations

import base64
import io
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.checks import choice
from .._base.files import PathLike, write_files
from ..running.progress import notebook_kernel
from ..running.results import Estimate, Results, estimate
from .tables import Cell, Table

if TYPE_CHECKING:  # matplotlib is slow to import, so it waits for a figure
    from matplotlib.figure import Figure

_SIZE = (7.2, 4.2)  # inches
_FORMATS = ("png", "pdf", "svg")


class Comparison(Mapping[str, Results]):
    """What :func:`compare` found: the :class:`~reversedq.Results` of ``"lock"`` and ``"chain"``.

    It prints as its table. A notebook shows the table and the figure.
    """

    def __init__(self, results: Mapping[str, Results], baseline: str, caption: str) -> None:
        self._results, self._baseline, self._caption = dict(results), baseline, caption

    def __getitem__(self, problem: str) -> Results:
        try:
            return self._results[choice("problem", problem, self._results)]
        except ValueError as error:
            raise KeyError(str(error)) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def gain(self, problem: str, learner: str, over: str | None = None) -> Estimate:
        """A learner's score less that of ReversedQ, or of ``over``, paired by seed."""
        results = self[problem]
        return estimate(results[learner].scores - results[over or self._baseline].scores)

    @property
    def table(self) -> Table:
        """Each learner's score on each problem, and its gain."""
        header = ["Learner"]
        for problem in self:
            header += [problem.capitalize(), f"{problem.capitalize()} gain"]
        rows = []
        for label in next(iter(self.values())):
            row: list[Cell] = [label]
            for problem, results in self.items():
                gain = "" if label == self._baseline else self.gain(problem, label)
                row += [results[label].score, gain]
            rows.append(row)
        return Table(header, rows, self._caption, digits=1)

    def to_csv(self) -> str:
        """The table, as :meth:`reversedq.Table.to_csv` gives it."""
        return self.table.to_csv()

    def to_latex(self) -> str:
        """The table, as :meth:`reversedq.Table.to_latex` gives it."""
        return self.table.to_latex()

    def figure(self) -> Figure:
        """The learning curves, with a panel for each problem, in a new matplotlib figure."""
        from matplotlib.figure import Figure

        return self._draw(Figure(figsize=_SIZE, layout="constrained"))

    def show(self, file: PathLike | None = None) -> None:
        """Show the table, and the figure in a notebook or a window.

        Args:
            file: A ``.png``, ``.pdf`` or ``.svg`` file to save the figure in. No window then opens.
        """
        if notebook_kernel() is not None:
            sys.modules["IPython.display"].display(self)
        else:
            print(self)
        if file is not None:
            path = Path(file).expanduser()
            kind = choice("ending of a figure's file", path.suffix.lstrip("."), _FORMATS)
            write_files({path: self._image(kind)})
        elif notebook_kernel() is None:
            self._open_window()

    def _open_window(self) -> None:
        import matplotlib.pyplot as plt

        figure = plt.figure(figsize=_SIZE, layout="constrained")
        if figure.canvas.required_interactive_framework is None:
            plt.close(figure)
            print(
                'There is no screen for the curves; show("curves.png") saves them.', file=sys.stderr
            )
        else:
            self._draw(figure)
            plt.show()

    def _draw(self, figure: Figure) -> Figure:
        from .plots import plain_legend, plot_curves

        for column, (problem, results) in enumerate(self.items(), start=1):
            ax: Any = plot_curves(results, figure.add_subplot(1, len(self), column))
            ax.set_title(problem.capitalize())
            ax.get_legend().remove()
        labels = list(results)
        place = {"loc": "outside lower center", "ncols": 3, "frameon": False}
        plain_legend(figure, ax.lines[: len(labels)], labels, **place)  # type: ignore[arg-type]
        return figure

    def _image(self, kind: str) -> bytes:
        image = io.BytesIO()
        self.figure().savefig(image, format=kind, dpi=160, facecolor="white")
        return image.getvalue()

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        source = f"data:image/png;base64,{base64.b64encode(self._image('png')).decode()}"
        image = f'<img src="{source}" width="{100 * _SIZE[0]:.0f}" alt="The learning curves">'
        return self.table._repr_html_() + image
