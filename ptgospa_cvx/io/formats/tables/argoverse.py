"""The cuboids of Argoverse 2's sensor dataset, in the frame of the vehicle."""

from ptgospa_cvx.io.formats.declaration import Declaration

ARGOVERSE = Declaration(
    "argoverse",
    "Argoverse 2",
    header={"timestamp_ns": "time", "tx_m": "tx_m", "ty_m": "ty_m", "tz_m": "tz_m"},
    optional={"track_uuid": "id", "log_id": "sequence"},
    state="centres of cuboids",
    space="world",
    timestamps=True,
)
