"""Refusing a table or a set that is past a limit, before its memory is taken."""

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_COLUMNS, MAX_STATES, MAX_VALUES


def check_limit(name: str, count: int, unit: str, limit: int, hint: str = "") -> None:
    """Refuse a source that has more than `limit` of some unit."""
    if count > limit:
        raise InputError(f"{name}: {count:,} {unit} is past the limit of {limit:,}{hint}")


def check_table_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table of this many rows and columns if it is past a limit."""
    check_limit(name, rows, "rows", MAX_STATES)
    check_limit(name, columns, "columns", MAX_COLUMNS)
    check_limit(name, rows * columns, "cells", MAX_VALUES)


def check_size(name: str, states: int, width: int, hint: str = "") -> None:
    """Refuse a set of `states` states, each of `width` numbers, before it is built."""
    check_limit(name, states, "states, holes included,", MAX_STATES, hint)
    check_limit(name, states * width, "numbers", MAX_VALUES)
