"""How `make docs` builds the manual as a site. Every file that a page loads is in the site."""

import sys
from pathlib import Path

from ptgospa_cvx import __version__

sys.path.insert(0, str(Path(__file__).parent / "scripts"))

project = "ptgospa-cvx"
release = __version__
copyright = "The ptgospa-cvx developers"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "site_pages",
]
exclude_patterns = ["_build"]

myst_enable_extensions = ["attrs_block", "dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # `make check-notebooks` runs them, and their outputs are stored.

smartquotes = False
default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autosummary_generate = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = project
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_sourcelink = False
html_show_search_summary = False  # Browsers do not let a local file fetch the excerpts.
templates_path = ["_templates"]
html_sidebars = {"**": ["contents"]}
html_context = {"default_mode": "light"}
html_theme_options = {
    "navbar_center": [],
    "navbar_end": [],  # No dark mode: the pictures are drawn on white.
    "secondary_sidebar_items": {"**": ["page-toc"], "index": []},
}
