"""Leave out Thebe's scripts: the book has no live kernel, and they load twice, with an error."""

from typing import Any

from sphinx.application import Sphinx


def drop(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: object) -> None:
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", drop)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
