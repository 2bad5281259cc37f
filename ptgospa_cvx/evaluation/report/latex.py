"""Any text as LaTeX that prints it."""

import re
import unicodedata
from typing import Any

_ASCII = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # After \\ or a rule, these would be arguments.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
}
_LIGATURE = re.compile(r"([-',])(?=\1)")

_SMALL = "αβγδεζηθικλμνξπρστυφχψω"
_CAPITAL = "ΓΔΘΛΞΠΣΥΦΨΩ"
# Grave, acute, circumflex, tilde, macron, breve, dot, diaeresis, ring, double acute, caron
# and cedilla: the accents of LaTeX's default font encoding, as commands.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_ALWAYS = "ßæÆøØœŒłŁ°µ±\N{MULTIPLICATION SIGN}\N{EN DASH}\N{EM DASH}" + "".join(
    filter(lambda char: unicodedata.normalize("NFD", char)[1:] in _ACCENTS, map(chr, range(0x100)))
)


def escape(value: object) -> str:
    r"""Text that compiles with any engine and preamble.

    A character that pdfLaTeX may lack goes into `\ptgospachar`, with a stand-in for that case.
    """
    text = unicodedata.normalize("NFC", str(value))
    return _LIGATURE.sub(r"\1{}", "".join(map(_character, text)))


def _character(char: str) -> str:
    if not char.isprintable():
        return f"{{[}}U+{ord(char):04X}{{]}}"
    if char.isascii() or char in _ALWAYS:
        return _ASCII.get(char, char)
    if char in _SMALL + _CAPITAL:
        name = unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if char in _SMALL else name.title()}$"
    letter, *marks = list(unicodedata.normalize("NFD", char))
    stand_in = f"[U+{ord(char):04X}]"
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        stand_in = f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"\\ptgospachar{{{char}}}{{{stand_in}}}"


SYNTAX: dict[str, Any] = {
    "finalize": escape,
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}
"""Jinja's options: delimiters that LaTeX does not use, and every value escaped."""
