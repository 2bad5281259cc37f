"""The vehicle trajectories of NGSIM, along and across the road."""

from ptgospa_cvx.io.formats.declaration import Declaration

NGSIM = Declaration(
    "ngsim",
    "NGSIM",
    header={
        "Vehicle_ID": "id",
        "Frame_ID": "step",
        "Local_X": "local_x",
        "Local_Y": "local_y",
        "Global_Time": "(time)",
    },
    optional={"v_Class": "class", "Location": "sequence"},
    state="centres of the vehicles' fronts",
    space="world",
    unit="ft",
)
