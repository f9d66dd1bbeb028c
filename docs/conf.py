"""Builds the manual as a site, from the installed package: ``sphinx-build -W docs build/site``."""

from pathlib import Path

import nx_mct

project = "nx-mct"
version = release = nx_mct.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinxcontrib.mermaid",
]

# The pages must also read well where they are plain Markdown.
myst_heading_anchors = 3
myst_fence_as_directive = ["mermaid"]

default_role = "py:obj"
autodoc_typehints = "none"
autosummary_generate = False
numpydoc_show_class_members = False

plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False
plot_working_directory = str(Path(__file__).parent / "examples")

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_copyright = html_show_sourcelink = False
html_sidebars = {"index": [], "api": [], "examples": []}
html_theme_options = {"show_toc_level": 2}
