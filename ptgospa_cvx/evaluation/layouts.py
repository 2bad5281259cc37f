"""Which files of a folder, or of a zip archive in its place, stand for which sequences."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, advising, report, spelt
from ptgospa_cvx.files.archives import is_archive, members, plain_name

NO_SEQUENCE = findings.note(
    "no-sequence",
    "not taken for sequences: {names}",
    "Some files or folders in the truth's folder are not taken as sequences. They hold no labels, "
    "and match no estimate's name.",
)

_SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".mat")
# People also keep reports in these, so they give way to files of the first kind.
_OTHER_SUFFIXES = (".parquet", ".feather", ".arrow", ".xlsx", ".xlsm", ".xml", ".jsonl", ".ndjson")
_NOTES = ("readme", "license", "licence")
_TRUTH_FILE = "gt.txt"


def is_folder(path: Path) -> bool:
    """Whether a path is a folder, or an archive of several files."""
    return path.is_dir() or (is_archive(path) and len(members(path)) > 1)


def can_be_folder(path: Path) -> bool:
    """Whether a path can stand for a folder, as an archive of one file can too."""
    return path.is_dir() or is_archive(path)


def stem(path: Path) -> str:
    """A file's name without its format's suffix and any `.gz`."""
    return Path(plain_name(path)).stem


def is_data(path: Path) -> bool:
    """Whether a file's name is that of a file of tracks."""
    return _suffix(path) in (*_SUFFIXES, *_OTHER_SUFFIXES) and stem(path).lower() not in _NOTES


def preferred(paths: list[Path]) -> list[Path]:
    """The files with the usual suffixes, or all if there are none; no packed copy of another."""
    single = [p for p in paths if p.name == plain_name(p) or p.with_suffix("") not in paths]
    return [path for path in single if _suffix(path) in _SUFFIXES] or single


def estimate_files(root: Path) -> list[tuple[str, Path]]:
    """A tracker's files, each with the name of the sequence that it would stand for."""
    tree = _Tree(root)
    # TrackEval keeps a tracker's files in `data`, and its own reports beside that.
    folder = tree.top / "data" if tree.is_dir(tree.top / "data") else tree.top
    found = []
    for path in tree.entries(folder):
        if not tree.is_dir(path):
            found.append((stem(path) if is_data(path) else path.name, path))
        elif nested := tree.nested(path, _TRUTH_FILE):
            found.append((path.name, nested))
    return found


def truth_files(root: Path, offered: Collection[str], name: str | None) -> dict[str, Path]:
    """A truth's sequences: its subfolders if they hold the file `name`, or else its files."""
    file = name or _TRUTH_FILE
    tree = _Tree(root, file)
    entries = tree.entries(tree.top)
    if tree.exists(own := tree.top / "gt" / file):  # The folder of a single sequence.
        return {root.stem if tree.packed else root.resolve().name: own}
    folders = {path: tree.nested(path, file) for path in entries if tree.is_dir(path)}
    if any(folders.values()):
        # A sequence that has lost its labels is to be reported, not passed over.
        kept = [p for p in folders if folders[p] or p.name in offered or tree.is_dir(p / "gt")]
        truths = {path.name: folders[path] or path / "gt" / file for path in kept}
    elif name is not None:
        raise InputError(
            f"{spelt('truth_file')}: {root} has no SEQUENCE/gt/{name} or SEQUENCE/{name}"
        )
    else:
        files = [path for path in entries if path not in folders]
        usual = preferred([path for path in files if is_data(path)])
        unmet = set(offered) - {stem(path) for path in usual}
        kept = [
            p for p in files if p in usual or p.name in offered or (is_data(p) and stem(p) in unmet)
        ]
        stems = Counter(stem(path) for path in kept)
        truths = {stem(p) if is_data(p) and stems[stem(p)] == 1 else p.name: p for p in kept}
    if not truths:
        other = advising(" another name given with {},", "truth_file")
        raise InputError(
            f"{root}: no sequences here; expected SEQUENCE/gt/gt.txt,{other} "
            f"or files that end in {', '.join(_SUFFIXES + _OTHER_SUFFIXES)}"
        )
    if others := [path.name for path in entries if path not in kept]:
        report(NO_SEQUENCE(root, names=", ".join(others)))
    return truths


class _Tree:
    """A folder on the disk, or the folders inside an archive."""

    def __init__(self, root: Path, truth_file: str = _TRUTH_FILE) -> None:
        if not can_be_folder(root):
            raise InputError(f"{root}: there is no such folder")
        self.top, self.packed = root, not root.is_dir()
        self._children: dict[Path, set[Path]] = {root: set()}
        for member in members(root) if self.packed else ():
            while member != root:
                self._children.setdefault(member.parent, set()).add(member)
                member = member.parent
        # Zipping a folder wraps its content in it. A lone sequence is no such wrapper.
        while self.packed and len(inside := self.entries(self.top)) == 1:
            if not self.is_dir(inside[0]) or self.nested(inside[0], truth_file):
                break
            self.top = inside[0]

    def is_dir(self, path: Path) -> bool:
        return path in self._children if self.packed else path.is_dir()

    def exists(self, path: Path) -> bool:
        return path in self._children.get(path.parent, ()) if self.packed else path.exists()

    def entries(self, folder: Path) -> list[Path]:
        paths = self._children[folder] if self.packed else folder.iterdir()
        return sorted(path for path in paths if not path.name.startswith("."))

    def nested(self, folder: Path, name: str) -> Path | None:
        return next(filter(self.exists, (folder / "gt" / name, folder / name)), None)


def _suffix(path: Path) -> str:
    return Path(plain_name(path)).suffix.lower()
