"""Turn what ``show`` stores in a notebook into a figure, with a narrow picture for phones."""

import base64
import hashlib
import io
import json
from html import escape
from pathlib import Path
from typing import Any

from PIL import Image
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

PHONE = "(max-width: 600px)"


def save(app: Sphinx, page: str, encoded: str, width: int) -> tuple[str, str]:
    """Write a picture into the site. Returns its address, and its size at this width."""
    content = base64.b64decode(encoded)
    name = f"_images/{hashlib.sha256(content).hexdigest()[:16]}.png"
    path = Path(app.outdir, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    across, down = Image.open(io.BytesIO(content)).size
    return relative_uri(page, name), f'width="{width}" height="{round(width * down / across)}"'


def figure(app: Sphinx, page: str, wide: str, notes: dict[str, Any]) -> str:
    address, size = save(app, page, wide, notes.get("width", 720))
    picture = f'<img src="{address}" {size} alt="{escape(notes["alt"])}">'
    if "narrow" in notes:
        address, size = save(app, page, notes["narrow"], 400)
        picture = f'<source media="{PHONE}" srcset="{address}" {size}>{picture}'
    caption = f"<figcaption>{escape(notes['caption'])}</figcaption>"
    live = f' data-live="{escape(notes["live"])}"' if "live" in notes else ""  # for page_scripts
    return f"<figure{live}><picture>{picture}</picture>{caption}</figure>"


def rewrite(app: Sphinx, page: str, source: list[str]) -> None:
    if app.builder.format != "html" or Path(app.env.doc2path(page)).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        for at, output in enumerate(cell.get("outputs", [])):
            notes = output.get("metadata", {}).get("image/png", {})
            if "caption" in notes:
                wide = "".join(output["data"]["image/png"])
                output.update(data={"text/html": figure(app, page, wide, notes)}, metadata={})
                del cell["outputs"][at + 1]  # the caption as JupyterLab shows it
    source[0] = json.dumps(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", rewrite)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
