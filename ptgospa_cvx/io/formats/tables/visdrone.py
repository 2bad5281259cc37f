"""The annotations of VisDrone. Its trackers' files are laid out as MOTChallenge's."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout
from ptgospa_cvx.io.formats.tables.mot import BOX

_TAIL = (
    Holds("confidence", 0, 1),
    Holds("class", 0, 11, "whole"),
    Holds("(truncation)", 0, 2, "whole"),
    Holds("(occlusion)", 0, 2, "whole"),
)

VISDRONE = Declaration(
    "visdrone", "VisDrone", layouts=(Layout((*BOX, *_TAIL)),), space="image", first_frame=1
)
