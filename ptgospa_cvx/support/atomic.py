"""Writes that leave the whole file or nothing, and replace a file only when asked to."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ptgospa_cvx.errors import InputError, advising

PathLike = str | os.PathLike[str]


def check_target(path: PathLike, *, overwrite: bool = False) -> Path:
    """The file that a write to `path` would make. Call it before long work, to fail early."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{path}: cannot write here, since it is a folder or a device")
    if not os.path.isdir(target.parent):
        raise InputError(f"{path}: the folder {Path(path).parent} does not exist")
    if os.path.exists(target) and not overwrite:
        raise _exists(path)
    return target


@contextmanager
def atomic_path(path: PathLike, *, overwrite: bool = False) -> Iterator[Path]:
    """A draft file with the suffix of `path`, which becomes `path` if the block ends well."""
    target = check_target(path, overwrite=overwrite)
    draft = target.with_name(f".{secrets.token_hex(8)}{Path(path).suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if overwrite:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            draft.replace(target)
        elif not _claim(draft, target):
            raise _exists(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None


def write_bytes(path: PathLike, content: bytes, *, overwrite: bool = False) -> None:
    """Write a binary file."""
    with atomic_path(path, overwrite=overwrite) as draft:
        draft.write_bytes(content)


def write_text(path: PathLike, content: str, *, overwrite: bool = False) -> None:
    """Write a UTF-8 file, with line ends as given."""
    write_bytes(path, content.encode(errors="backslashreplace"), overwrite=overwrite)


def _claim(draft: Path, target: Path) -> bool:
    # Unlike a rename, a link fails if another process made the file in the meantime.
    try:
        os.link(draft, target)
    except OSError:
        if target.exists():
            return False
        draft.replace(target)  # This file system has no links.
    return True


def _exists(path: PathLike) -> InputError:
    way_out = advising(", or pass {}", "overwrite", True)
    return InputError(f"{path} exists already; choose another name{way_out}")
