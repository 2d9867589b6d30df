"""The files that ``--out`` writes."""

import io
from pathlib import Path
from typing import Any

from .._base.files import write_files
from ..beyond.policies import plot_policy
from ..problems.mdp import MDP
from ..reports.tables import Table
from ..running.results import Results


def table_files(stem: str, table: Table) -> dict[str, bytes]:
    return {f"{stem}.csv": table.to_csv().encode(), f"{stem}.tex": table.to_latex().encode()}


def figure_files(stem: str, shown: Results | MDP, title: str = "") -> dict[str, bytes]:
    from matplotlib.figure import Figure  # slow to import, and only --out needs it

    from ..reports.plots import plot_curves

    figure, files = Figure(figsize=(7.5, 4), layout="constrained"), {}
    plot: Any = plot_policy if isinstance(shown, MDP) else plot_curves
    plot(shown, ax=figure.subplots()).set_title(title, loc="left")
    for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
        figure.savefig(out := io.BytesIO(), format=kind, dpi=200, metadata=metadata)
        files[f"{stem}.{kind}"] = out.getvalue()
    return files


def write(folder: Path, files: dict[str, bytes], quiet: bool = False) -> None:
    write_files({folder / name: content for name, content in files.items()})
    if not quiet:
        print(f"Wrote {', '.join(files)} to {folder}")
