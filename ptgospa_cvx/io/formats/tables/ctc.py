"""The lineage file of the Cell Tracking Challenge: label, first frame, last frame and parent."""

from ptgospa_cvx.io.formats.declaration import Declaration, Holds, Layout

_COLUMNS = (
    Holds("(label)", 1, kind="distinct"),
    Holds("(first frame)", 0, kind="whole"),
    Holds("(last frame)", 0, kind="whole", least=1),
    Holds("(parent)", 0, kind="link"),
)

CTC_LINEAGE = Declaration(
    "ctc",
    "a lineage",
    layouts=(Layout(_COLUMNS),),
    refusal="this is a lineage, with each track's label, first frame, last frame and parent, and "
    "it holds no positions; they are in the masks beside it, so write a table of the frame, "
    "label, x and y of each mask's centre",
)
