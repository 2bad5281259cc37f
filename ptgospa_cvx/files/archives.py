"""From a path to bytes, through any gzip or zip on the way. Nothing is unpacked onto the disk.

A path may run through an archive, as `submission.zip/data/walk.csv` does.
"""

import gzip
import io
import os
import stat
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_FILE_BYTES
from ptgospa_cvx.support.atomic import PathLike

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
"""How a zip starts, with files or without."""

_GZIP = b"\x1f\x8b"
_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini"}
_DOCUMENTS = {"[Content_Types].xml", "mimetype"}  # What marks a zip as a workbook or its like.
# A blank .txt or .csv file is a tracker that saw nothing.
_NEVER_EMPTY = (".gz", ".zip", ".parquet", ".feather", ".arrow", ".xlsx", ".xlsm", ".xls", ".xml")
_LAYERS = 3
_CHUNK = 1 << 20
_UNCOUNTED = 32 * _CHUNK


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, a pipe or a member of a zip, unpacked, within the limit on size."""
    name = str(path)
    with _opening(name):
        if inside := _through_archive(path):
            with ZipFile(inside[0]) as archive:
                content = _member(archive, inside[1], name)
        else:
            content = _read_file(path)
        if not content and name.lower().endswith(_NEVER_EMPTY):
            raise InputError(f"{name}: the file is empty, so writing it must have failed")
        for _ in range(_LAYERS):
            if content.startswith(_GZIP):
                content = _unpack(partial(_open_gzip, content), name)
            elif content.startswith(ZIP) and not _is_document(
                archive := ZipFile(io.BytesIO(content))
            ):
                content = _member(archive, PurePosixPath(), name)
            else:
                return content
    raise InputError(f"{name}: this is packed {_LAYERS} times over or more; unpack it first")


def is_archive(path: PathLike) -> bool:
    """Whether a path is a zip other than a workbook, or a folder in one."""
    inside = _through_archive(path, or_to=True)
    if inside is None:
        return False
    try:
        with _opening(str(path)), ZipFile(inside[0]) as archive:
            return not _is_document(archive) and (
                not inside[1].parts
                or any(inside[1] in each.parents for each in _files(archive, ""))
            )
    except InputError:  # `members` says what is wrong.
        return inside[0].suffix.lower() == ".zip" and not inside[1].suffix


def members(path: PathLike) -> list[Path]:
    """A path for each file in a zip, or in a folder of one, at any depth. Hidden ones are left."""
    inside = _through_archive(path, or_to=True)
    if inside is None:
        raise InputError(f"{path}: there is no such zip archive")
    with _opening(str(path)), ZipFile(inside[0]) as archive:
        files = [each for each in _files(archive, str(path)) if inside[1] in each.parents]
    return sorted(Path(path, each.relative_to(inside[1])) for each in files)


def plain_name(path: PathLike) -> str:
    """A file's name without its folder, and without `.gz`."""
    path = Path(path)
    return path.stem if path.suffix.lower() == ".gz" else path.name


def check_zip(content: bytes, name: str) -> list[str]:
    """The names in a zip that another library is to open, once it is known to be safe to."""
    with _opening(name), ZipFile(io.BytesIO(content)) as archive:
        # `zipfile` gives no more of a member than its header claims.
        _check_size(sum(info.file_size for info in archive.infolist()), name, " once unpacked")
        for info in archive.infolist():
            _check_member(info, name)
            _unpack(partial(archive.open, info), name, keep=False)
        return archive.namelist()


@contextmanager
def _opening(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, ValueError, NotImplementedError,
    ) as error:  # fmt: skip
        raise InputError(f"{name}: the packed file is damaged or cut short ({error})") from None
    except IsADirectoryError:
        raise InputError(
            f"{name}: cannot read the file: it is a directory; name one sequence's file in it"
        ) from None
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror or error}") from None


def _through_archive(path: PathLike, or_to: bool = False) -> tuple[Path, PurePosixPath] | None:
    """The zip that a path runs through, or ends at, and the rest of the path."""
    whole = Path(os.path.expanduser(path))
    found = next(filter(os.path.exists, (whole, *whole.parents)), None)
    if found is None or not os.path.isfile(found) or (found == whole and not or_to):
        return None
    with _opening(str(path)), found.open("rb") as file:
        is_zip = file.read(4) in ZIP
    return (found, PurePosixPath(*whole.relative_to(found).parts)) if is_zip else None


def _read_file(path: PathLike) -> bytes:
    with open(os.path.expanduser(path), "rb") as file:
        size, chunks = os.fstat(file.fileno()).st_size, []
        _check_size(size, path)
        step = max(size, _CHUNK)
        for chunk in iter(partial(file.read, step), b""):
            chunks.append(chunk)
            _check_size((len(chunks) - 1) * step + len(chunk), path)
    return b"".join(chunks)


def _is_document(archive: ZipFile) -> bool:
    return not _DOCUMENTS.isdisjoint(archive.namelist())


def _files(archive: ZipFile, name: str) -> dict[PurePosixPath, ZipInfo]:
    files: dict[PurePosixPath, ZipInfo] = {}
    for info in archive.infolist():
        # Some Windows tools write backslashes, and `zip ../a` keeps the dots.
        *folders, last = info.filename.replace("\\", "/").split("/")
        parts = [part for part in folders if part not in ("", ".", "..")] + [last]
        if last and not any(part[0] == "." or part.lower() in _CLUTTER for part in parts):
            if (member := PurePosixPath(*parts)) in files:
                raise InputError(f"{name}: the archive holds {member} twice; make it anew")
            files[member] = info
    return files


def _member(archive: ZipFile, wanted: PurePosixPath, name: str) -> bytes:
    """The file of that name, or the only one in the folder of that name."""
    files = _files(archive, name)
    found = [wanted] if wanted in files else [each for each in files if wanted in each.parents]
    if len(found) == 1:
        _check_member(files[found[0]], name)
        return _unpack(partial(archive.open, files[found[0]]), name)
    listed = ", ".join(map(str, (found or [*files])[:5])) + ", ..." * (len(found or files) > 5)
    if not found:
        raise InputError(f"{name}: no such file in the archive, which holds {listed or 'nothing'}")
    raise InputError(
        f"{name}: the archive holds {len(found):,} files ({listed}); name one, as in "
        f"{Path(name, found[0].relative_to(wanted))}, or score it as a folder"
    )


def _check_member(info: ZipInfo, name: str) -> None:
    if info.flag_bits & 1:
        raise InputError(f"{name}: the archive is encrypted; make it anew without a password")
    if stat.S_ISLNK(info.external_attr >> 16):
        raise InputError(f"{name}: the archive holds a link in place of the file")
    # For other methods, `zipfile` unpacks without bound before it looks at the size.
    if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(f"{name}: the archive is not packed with Deflate; unpack it first")
    _check_size(info.file_size, name, " once unpacked")


def _open_gzip(content: bytes) -> gzip.GzipFile:
    return gzip.GzipFile(fileobj=io.BytesIO(content))


def _unpack(opener: Callable[[], Any], name: str, keep: bool = True) -> bytes:
    """All of a stream. A long one is measured first, so that one too long takes no memory."""
    size, chunks = 0, []
    with opener() as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            _check_size(size, name, " once unpacked")
            if keep and size <= _UNCOUNTED:
                chunks.append(chunk)
    if not keep or size <= _UNCOUNTED:
        return b"".join(chunks)
    with opener() as stream:
        return bytes(stream.read(size))


def _check_size(size: int, path: PathLike, when: str = "") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is past the limit of {MAX_FILE_BYTES:,} bytes{when}")
