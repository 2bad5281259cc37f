"""A Sphinx extension for the pages that are not in docs/, and for the links that lead to them.

So the pages that are there need none of Sphinx's syntax, and read the same in the repository.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import api_reference
import command_reference
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

import ptgospa_cvx as pt

DOCS = Path(__file__).resolve().parents[1]
ROOT = DOCS.parent
_MOVED = {
    "../README.md": "index.md",
    "../CONTRIBUTING.md": "contributing.md",
    "../notebooks/": "notebooks/",
}
_LINK = re.compile(r"(?<=\]\()(?!https?:|#)[^)\s]+(?=\))")
_REMOTE = re.compile(r'<(?:script|img|link)\b[^>]*\b(?:src|href)="((?:https?:)?//[^"]*)')

logger = logging.getLogger(__name__)


def _on_the_site(target: str) -> str:
    """Where a link from docs/ leads once the pages from outside are in it."""
    for old, new in {"../docs/": "", **_MOVED}.items():
        if target.startswith(old):
            return new + target.removeprefix(old)
    return target


def _from_the_top(text: str) -> str:
    """A page of the project's top folder, as if it were in docs/."""
    return _LINK.sub(lambda link: _on_the_site("../" + link[0]), text)


def _generated() -> Iterator[tuple[str, str]]:
    yield "contributing.md", _from_the_top((ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        yield f"notebooks/{path.name}", path.read_text("utf-8").replace("](../docs/", "](../")
    for name, text in (*api_reference.pages(), *command_reference.pages()):
        yield f"reference/{name}", text


def write_pages(app: Sphinx, config: object) -> None:
    """Write the pages that Git ignores, in place of any from an earlier build."""
    for stale in (*DOCS.glob("notebooks/*.ipynb"), *DOCS.glob("reference/**/*.*")):
        stale.unlink()
    for name, text in _generated():
        (DOCS / name).parent.mkdir(parents=True, exist_ok=True)
        (DOCS / name).write_text(text, "utf-8")


def read_page(app: Sphinx, name: str, source: list[str]) -> None:
    if "/" not in name:
        source[0] = _LINK.sub(lambda link: _on_the_site(link[0]), source[0])
    if name == "start":
        source[0] += "\n```{toctree}\n:hidden:\n:glob:\n\nnotebooks/*\n```\n"
    if name == "api":
        source[0] += api_reference.summary()


def read_readme(app: Sphinx, path: Path, parent: str, source: list[str]) -> None:
    source[0] = _from_the_top(source[0])


def link_names(app: Sphinx, page: nodes.document) -> None:
    """Make `pt.name` and `ptgospa command` links, wherever the references have them."""
    for code in list(page.findall(nodes.literal)):
        text = code.astext()
        if isinstance(code.parent, nodes.reference | nodes.title | addnodes.pending_xref):
            continue
        if name := re.fullmatch(r"(?:pt|ptgospa_cvx)(\.[\w.]+)", text):
            kind = {"refdomain": "py", "reftype": "obj", "reftarget": "ptgospa_cvx" + name[1]}
        elif re.fullmatch(r"ptgospa( [a-z]+)+", text):
            kind = {"refdomain": "std", "reftype": "doc"}
            kind["reftarget"] = "/reference/" + command_reference.page_name(text)
        else:
            continue
        link = addnodes.pending_xref(
            "", code.deepcopy(), refdoc=app.env.docname, refexplicit=True, **kind
        )
        code.replace_self(link)


def check_site(app: Sphinx, error: Exception | None) -> None:
    """Warn of an export that the reference lacks, and of a page that needs the network."""
    if error:
        return
    described = app.env.domains["py"].objects
    for name in pt.__all__:
        if f"ptgospa_cvx.{name}" not in described:
            logger.warning("pt.%s is not in the API reference", name)
    for page in Path(app.outdir).rglob("*.html"):
        for address in _REMOTE.findall(page.read_text("utf-8")):
            logger.warning("%s loads %s, so it does not work offline", page.name, address)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", write_pages)
    app.connect("source-read", read_page)
    app.connect("include-read", read_readme)
    app.connect("doctree-read", link_names)
    app.connect("build-finished", check_site)
    app.connect("autodoc-process-docstring", api_reference.read_docstring)
    app.connect("autodoc-skip-member", api_reference.skip_member)
