"""A saved record for people: LaTeX tables for a paper, or one HTML page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ptgospa_cvx.evaluation.report import latex
from ptgospa_cvx.evaluation.report.content import Content
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.support.atomic import PathLike, check_target, write_text
from ptgospa_cvx.support.paths import with_relative_paths


def write_report(
    record: Mapping[str, Any],
    path: PathLike,
    *,
    overwrite: bool = False,
    result: Any = None,
    sides: tuple[Side, Side] | None = None,
) -> None:
    """Write what `to_record` made, atomically, as LaTeX for `.tex`, and otherwise as HTML.

    For one pair, the page plots the `result`, and the trajectories if `sides` has them.
    A report is for sharing, so it has no absolute path.
    """
    check_target(path, overwrite=overwrite)
    content = Content(with_relative_paths(record))
    if Path(path).suffix.lower() == ".tex":
        text = render("tables.tex", latex.SYNTAX, content=content)
    else:
        from ptgospa_cvx.evaluation.report.pictures import draw  # Matplotlib loads slowly.

        pictures = draw(content, result, sides)
        text = render("page.html", {"autoescape": True}, content=content, pictures=pictures)
    write_text(path, text, overwrite=overwrite)


def render(name: str, syntax: Mapping[str, Any], **values: Any) -> str:
    """Fill in a template."""
    environment = Environment(
        loader=PackageLoader(__name__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    return environment.get_template(name).render(**values)
