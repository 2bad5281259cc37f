"""SUMO's floating car data, as its `xml2csv` writes it."""

from ptgospa_cvx.io.formats.declaration import Declaration

SUMO = Declaration(
    "sumo",
    "SUMO",
    header={
        "timestep_time": "time",
        "vehicle_id": "id",
        "vehicle_x": "vehicle_x",
        "vehicle_y": "vehicle_y",
    },
    space="world",
    timestamps=True,
    text_ids=True,
)
