"""Tables that are not stored as text, told apart by their content."""

from collections.abc import Iterator
from contextlib import contextmanager

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.archives import ZIP
from ptgospa_cvx.io.load import arrow, excel, parts
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.sheet import Sheet


def sheet_in(content: bytes, name: str, variable: str | None = None) -> Sheet | None:
    """The table in a Parquet, Feather or Excel file, or None. `variable` names a worksheet."""
    if content.startswith(ZIP):
        with _reading(name, "Excel", "openpyxl", "excel"):
            return excel.load(content, name, variable)
    for start, kind, load in (
        (b"PAR1\x15", "Parquet", arrow.load_parquet),
        (b"ARROW1\0\0", "Feather", arrow.load_feather),
    ):
        if content.startswith(start):
            parts.refuse_variable(name, variable)
            with _reading(name, kind, "pyarrow", "arrow"):
                frame = load(content, name)
            return from_frame(frame, name)
    return None


@contextmanager
def _reading(name: str, kind: str, package: str, extra: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, Warning):
        raise
    except ImportError:
        raise InputError(
            f"{name}: {kind} files need {package}: pip install 'ptgospa-cvx[{extra}]'"
        ) from None
    except Exception as error:
        # On a damaged file, these libraries raise errors of nearly every kind.
        cause = str(error).strip().partition("\n")[0][:200]
        raise InputError(f"{name}: the {kind} file is damaged or cut short ({cause})") from None
