"""Refusing a table or a set that is past a limit, before its memory is taken."""

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_COLUMNS, MAX_STATES, MAX_VALUES


def check_table_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table of this many rows and columns if it is past a limit."""
    for count, limit, unit in (
        (rows, MAX_STATES, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_VALUES, "cells"),
    ):
        if count > limit:
            raise InputError(f"{name}: {count:,} {unit} is past the limit of {limit:,}")


def check_size(name: str, states: int, width: int, hint: str = "") -> None:
    """Refuse a set of `states` states, each of `width` numbers, before it is built."""
    if states > MAX_STATES:
        raise InputError(
            f"{name}: {states:,} states, holes included, is past the limit of {MAX_STATES:,}{hint}"
        )
    if states * width > MAX_VALUES:
        raise InputError(f"{name}: {states * width:,} numbers is past the limit of {MAX_VALUES:,}")
