"""A small table under a title, as text or as HTML."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

# Jupyter typesets what lies between dollar signs, except under these classes.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


@dataclass(frozen=True)
class Card:
    """A title, rows of cells under a header, and notes. The first column names each row."""

    title: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        """Aligned plain text."""
        table = [self.header, *self.rows] if self.rows else []
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = (
            "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
            for name, *cells in table
        )
        return "\n".join([self.title, *lines, *self.notes])

    def html(self) -> str:
        """A fragment with every text escaped. It has no colours, so it suits any theme."""
        parts = [f"<b>{_escape(self.title)}</b>"]
        if self.rows:
            body = "".join(_row(cells, "td") for cells in self.rows)
            head = _row(self.header, "th")
            parts.append(
                f'<table style="margin:0.3em 0"><thead>{head}</thead><tbody>{body}</tbody></table>'
            )
        parts += [f"<div><small>{_escape(note)}</small></div>" for note in self.notes]
        return f'<div class="{_NO_MATHEMATICS}">{"".join(parts)}</div>'


class Shown:
    """A result that prints as its card, and shows as that in a notebook."""

    def _card(self) -> Card:
        raise NotImplementedError

    def __str__(self) -> str:
        return self._card().text()

    def _repr_html_(self) -> str:
        return self._card().html()


def _row(cells: Sequence[str], tag: str) -> str:
    name, *rest = map(_escape, cells)
    others = "".join(f"<{tag}>{cell}</{tag}>" for cell in rest)
    return f'<tr><{tag} style="text-align:left">{name}</{tag}>{others}</tr>'


def _escape(text: str) -> str:
    # Some viewers drop classes, but none pairs dollar signs across elements.
    return escape(text).replace("$", "<span>$</span>")
