"""MOTChallenge text: frame, id, left, top, width, height, and up to four more columns."""

from ptgospa_cvx.io.formats.declaration import PADDING, Declaration, Holds, Layout

BOX = ("step", "id", "box_left", "box_top", "box_width", "box_height")

_CONFIDENCE = Holds("confidence", -1, 1)
_CLASS = Holds("class", -1, kind="whole")
_WORLD = ("(x in the world)", "(y in the world)", Holds("(z in the world)", kind="constant"))

MOT = Declaration(
    "mot",
    "MOTChallenge",
    layouts=(
        Layout((*BOX, "confidence", PADDING, PADDING, PADDING)),
        Layout((*BOX, _CONFIDENCE, _CLASS, Holds("(visibility)", -1, 1), Holds("()", -1, 1)), 4),
        Layout((*BOX, _CONFIDENCE, _CLASS, Holds("(detection)", -1, kind="whole"))),
        Layout((*BOX, _CLASS, Holds("score", 0, 1, "fractions"), PADDING, PADDING), 2, sure=False),
        Layout((*BOX, _CONFIDENCE, *_WORLD)),
        Layout((*BOX, _CLASS), sure=False),
        Layout((*BOX, "confidence", _CLASS, "()"), 2, sure=False),
        Layout((*BOX, "confidence", "()", "()", "()"), 4, sure=False),
    ),
    space="image",
    first_frame=1,
)

MOT_WORLD = Declaration(
    "mot",
    "MOTChallenge in the world",
    layouts=(Layout(("step", "id", *[PADDING] * 4, "confidence", "x", "y", "z"), optional=1),),
    space="world",
    first_frame=1,
    placeholders=(-1,),
)
