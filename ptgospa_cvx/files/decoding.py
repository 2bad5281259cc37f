"""From a path to text, whatever the editor or the operating system made of it."""

import codecs

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files.archives import read_bytes
from ptgospa_cvx.support.atomic import PathLike

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_PACKED = "packed in another way than gzip or zip; unpack it first"
_NOT_TEXT = {
    (b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh91AY", b"7z\xbc\xaf", b"Rar!\x1a"): _PACKED,
    (b"PK\x03\x04", b"PAR1\x15", b"ARROW1\0"): "a workbook or a binary table, but text is needed",
    (b"\xd0\xcf\x11\xe0",): "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    (b"FEA1",): "in the first version of Feather; load it and save it again",
    (b"\x93NUMPY",): "a NumPy file; load it, and pass it to TrajectorySet.from_dense",
    (b"\x89HDF",): "an HDF5 file but no MATLAB file; in Octave, save with -v7",
    (b"# Created by Octave",): "in Octave's text format; save it with -v7",
}

NOT_UTF8 = findings.warning(
    "not-utf-8",
    "the text is not UTF-8, so it is read as Western European; if an id comes out misspelt, save "
    "the file as UTF-8",
    "The text is not UTF-8, and is read as Western European. That can misspell a label, but "
    "cannot change a number.",
)


def read_text(path: PathLike) -> str:
    """The text of a file; see `decode`."""
    return decode(read_bytes(path), str(path))


def decode(content: bytes, name: str, *, verbatim: bool = False) -> str:
    """Text without byte-order marks, in which every line ends with a line feed alone.

    If `verbatim`, only a mark at the start is left out, so that quoted cells stay as they are.
    """
    for starts, kind in _NOT_TEXT.items():
        if content.startswith(starts):
            raise InputError(f"{name}: this is {kind}")
    if content[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name}: this is a tar archive; unpack it first, or make a zip")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in content:
            raise InputError(f"{name}: this is no text file, or a damaged one") from None
        text = _legacy(content, name, error.start)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name}, line {line}: a zero byte; this is no text file, or a damaged one"
        )
    if verbatim:
        return text.removeprefix("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files joined with `cat` keep a mark at each seam; DOS tools end a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _encoding(content: bytes) -> str:
    for marks, encoding in _MARKS.items():
        if content.startswith(marks):
            return encoding
    head = content[:1000]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > 0.6 * len(half) > 0:
            return encoding
    return "utf-8"


def _legacy(content: bytes, name: str, position: int) -> str:
    line = content.count(b"\n", 0, position) + 1
    report(NOT_UTF8(f"{name}, line {line}"))
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        return content.decode("latin-1")
