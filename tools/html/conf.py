"""Sphinx settings for the static book. It shows the notebooks' stored pictures and runs nothing."""

import json
import shutil
from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "Waves in the Epstein layer"
project_copyright = "The epstein-helpers contributors"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "notebooks/[0-9][0-9]_*.ipynb", "docs/*.md", "docs/images/*"]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
html_theme = "furo"
html_copy_source = False

CONTENTS = "\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {}\n\n{}/*\n```\n"


def add_contents(_: Sphinx, name: str, source: list[str]) -> None:
    """Hang the contents on the README, whose file stays plain Markdown."""
    if name == root_doc:
        source[0] += CONTENTS.format("Chapters", "notebooks") + CONTENTS.format("Manual", "docs")


def add_alt_text(_: Sphinx, name: str, source: list[str]) -> None:
    """Move each picture's description to where MyST-NB looks for it."""
    if name.startswith("notebooks/"):
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            for output in cell.get("outputs", []):
                if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                    cell["metadata"]["mystnb"] = {"image": {"alt": alt}}
        source[0] = json.dumps(notebook)


def add_index(app: Sphinx, error: Exception | None) -> None:
    """Give the first page the name that web servers look for."""
    if error is None:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    """Connect the hooks."""
    app.connect("source-read", add_contents)
    app.connect("source-read", add_alt_text)
    app.connect("build-finished", add_index)
