"""The poses of one body as the TUM RGB-D benchmark writes them: time, position and quaternion."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout

_COLUMNS: tuple[str | Holds, ...] = (
    Holds("time", 0, kind="fractions"),
    *("x", "y", "z"),
    *[Holds("(orientation)", -1, 1)] * 4,
)

TUM = Declaration("tum", "TUM poses", layouts=(Layout(_COLUMNS),), space="world", unit="m")
