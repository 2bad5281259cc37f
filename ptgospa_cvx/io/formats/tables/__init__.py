"""The known formats of tables, each declared in a file of its own."""

from ptgospa_cvx.io.formats.tables.argoverse import ARGOVERSE
from ptgospa_cvx.io.formats.tables.ctc import CTC_LINEAGE
from ptgospa_cvx.io.formats.tables.highd import HIGHD
from ptgospa_cvx.io.formats.tables.kitti import KITTI
from ptgospa_cvx.io.formats.tables.mot import MOT, MOT_WORLD
from ptgospa_cvx.io.formats.tables.ngsim import NGSIM
from ptgospa_cvx.io.formats.tables.opensky import OPENSKY
from ptgospa_cvx.io.formats.tables.stanford_drone import STANFORD_DRONE
from ptgospa_cvx.io.formats.tables.sumo import SUMO
from ptgospa_cvx.io.formats.tables.trackmate import TRACKMATE
from ptgospa_cvx.io.formats.tables.trackpy import TRACKPY
from ptgospa_cvx.io.formats.tables.tum import TUM
from ptgospa_cvx.io.formats.tables.visdrone import VISDRONE
from ptgospa_cvx.io.formats.tables.yolo import YOLO

# The first that fits is taken, so a format stands before any that is looser.
KNOWN = (
    *(ARGOVERSE, HIGHD, NGSIM, OPENSKY, SUMO, TRACKMATE, TRACKPY),
    *(KITTI, STANFORD_DRONE, YOLO, CTC_LINEAGE, TUM, MOT_WORLD, VISDRONE, MOT),
)
