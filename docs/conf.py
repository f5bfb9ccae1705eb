"""How `make docs` builds the manual. A warning, such as of a broken link, fails the build."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import line_march

project, release = "Line March", line_march.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order = "bysource"
html_theme = "furo"
html_math_renderer = "mathml"
html_show_copyright = False

ROOT = Path(__file__).parents[1]
FROM_THE_ROOT = {"index": "README.md", "changelog": "CHANGELOG.md"}


def fill(app, page, source):
    """Show the two pages that live in the repository's root, and mend the links to and fro."""
    if page in FROM_THE_ROOT:
        text = (ROOT / FROM_THE_ROOT[page]).read_text(encoding="utf-8")
        text = re.sub(r"\]\((?!\w+:|#)", "](../", text).replace("](../docs/", "](")
        source[0] = f"{text}\n{source[0]}"
    source[0] = source[0].replace("](../CHANGELOG.md", "](changelog.md")


def write_formula(writer, node):
    """Browsers draw MathML themselves, so the site works without a network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app):
    """Sphinx calls this."""
    app.connect("source-read", fill)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
