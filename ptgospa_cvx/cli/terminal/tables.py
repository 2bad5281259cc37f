"""Plain tables on standard output, in which nothing is cut short or read as markup."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

from rich.cells import cell_len
from rich.console import Console

from ptgospa_cvx.cli.terminal.messages import printable
from ptgospa_cvx.support import arrays, words

_GUTTER = "  "


def number(value: float) -> str:
    """Eight significant digits. Zeros at the end go only where nothing was rounded."""
    if math.isnan(value):
        return "-"
    short = f"{value:.8g}"
    if abs(float(short) - value) <= 1e-13 * abs(value):
        return short
    return f"{value:#.8g}".removesuffix(".")


def cell(value: object) -> str:
    """Any value as the text of a cell."""
    if value is None:
        return "-"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return number(float(value))
    return printable(value)


def stretches(steps: Sequence[int], most: int = 8) -> str:
    """Sorted steps as "3 to 5, 9"."""
    runs = arrays.stretches(steps)
    texts = [words.span(run[0], run[-1]) for run in runs[:most]]
    return ", ".join(texts) + (f" and {len(runs) - most} more stretches" * (len(runs) > most))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> None:
    """Print a table whose first `labels` columns name the rows, and then a blank line.

    On a terminal that is too narrow, the other columns continue in a second table below.
    """
    lines = [[cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    console = Console()
    for part in _parts(widths, labels, console.width if console.is_terminal else math.inf):
        texts = [
            _GUTTER.join(_padded(line[n], widths[n], left=n < labels) for n in part).rstrip()
            for line in lines
        ]
        console.out(texts[0], style="bold", highlight=False)
        print(*texts[1:], "", sep="\n")


def _padded(text: str, width: int, *, left: bool) -> str:
    space = " " * (width - cell_len(text))
    return text + space if left else space + text


def _parts(widths: list[int], labels: int, room: float) -> list[list[int]]:
    """The columns of each table, with at least one besides the labels."""
    parts = [list(range(labels))]
    for column in range(labels, len(widths)):
        needed = sum(widths[n] + len(_GUTTER) for n in parts[-1]) + widths[column]
        if needed > room and len(parts[-1]) > labels:
            parts.append(list(range(labels)))
        parts[-1].append(column)
    return parts
