"""A packed file reads as the plain one does, and a bad one is refused by its cause."""

import gzip
import io
import struct
import tarfile
import tracemalloc
import zipfile

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.files import archives
from tests.io.samples import ARRAYS, ARRAYS_SET, KITTI, KITTI_SET, MOT, MOT_SET, level5
from tests.io.sources import zipped


def patched(content, offset, layout, value):
    """A zip of one file, with a field of its entry in the central directory changed."""
    changed = bytearray(content)
    struct.pack_into(layout, changed, content.rindex(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def tarred():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("walk.txt"))
    return buffer.getvalue()


ONE = zipped(("walk.txt", MOT))
PACKINGS = {
    "gzip": gzip.compress,
    "gzip in two parts": lambda content: gzip.compress(content[:9]) + gzip.compress(content[9:]),
    "zip": lambda content: zipped(("a", content)),
    "stored zip": lambda content: zipped(("a", content), method=zipfile.ZIP_STORED),
    "zip from a Mac": lambda content: zipped(
        ("run/", ""), ("run/a", content), ("run/.DS_Store", "x"), ("__MACOSX/run/._a", "x")
    ),
    "gzip in a zip": lambda content: zipped(("a.gz", gzip.compress(content))),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_read_as_plain_ones(save, packing):
    for content, expected in (
        (MOT.encode("utf-16"), MOT_SET),
        (KITTI.encode(), KITTI_SET),
        (MOT_SET.model_dump_json().encode(), MOT_SET),
        (level5({"X": ARRAYS}), ARRAYS_SET),
    ):
        assert pt.read(save(PACKINGS[packing](content))) == expected


def test_paths_run_through_an_archive(save):
    files = ("data\\b.txt", KITTI), ("./data/a.txt", MOT), ("../c.txt", ""), (".git/HEAD", "x")
    path = save(zipped(*files, ("data/Thumbs.db", "x")), "sub.zip")
    assert archives.members(path) == [path / "c.txt", path / "data/a.txt", path / "data/b.txt"]
    assert archives.members(path / "data") == [path / "data/a.txt", path / "data/b.txt"]
    assert pt.read(path / "data/a.txt") == MOT_SET
    assert pt.read(f"{path}/data/b.txt") == KITTI_SET
    with pytest.raises(pt.InputError, match=r"3 files .*name one, as in .*sub.zip.data.b.txt"):
        pt.read(path)
    with pytest.raises(pt.InputError, match="d.txt: no such file in the archive, .* data/b.txt"):
        pt.read(path / "d.txt")


def test_what_counts_as_an_archive(save, tmp_path):
    path = save(zipped(("data/a.txt", MOT)), "no-suffix")
    book = save(zipped(("[Content_Types].xml", ""), ("xl/workbook.xml", "")), "book.xlsx")
    assert all(map(archives.is_archive, [path, path / "data", save(ONE[:50], "cut.zip")]))
    others = path / "data/a.txt", path / "none", book, save(MOT), tmp_path, tmp_path / "none.zip"
    assert not any(map(archives.is_archive, others))
    names = [archives.plain_name(each) for each in ("a/b.csv.GZ", "a.zip/b.csv", "gz")]
    assert names == ["b.csv", "b.csv", "gz"]


BAD = {
    "cut gzip": (gzip.compress(MOT.encode())[:-9], "damaged or cut short"),
    "gzip with a wrong sum": (gzip.compress(MOT.encode())[:-8] + bytes(8), "damaged"),
    "cut zip": (ONE[:-30], "damaged or cut short"),
    "understated size": (patched(ONE, 24, "<I", MOT.index("\n") + 1), "damaged"),
    "overstated size": (patched(ONE, 24, "<I", 3 * 10**9), "limit of 2,000,000,000 bytes"),
    "password": (patched(ONE, 8, "<H", 1), "encrypted"),
    "link": (patched(ONE, 38, "<I", 0o120777 << 16), "a link"),
    "bzip2": (zipped(("a", MOT), method=zipfile.ZIP_BZIP2), "not packed with Deflate"),
    "one name twice": (zipped(("a.txt", MOT), ("./a.txt", KITTI)), "holds a.txt twice"),
    "no bytes": (b"", "writing it must have failed"),
    "no files": (zipped(), "holds nothing"),
    "tar": (tarred(), "a tar archive"),
    "many layers": (gzip.compress(zipped(("a", gzip.compress(ONE)))), "times over"),
}


@pytest.mark.parametrize("case", BAD)
def test_bad_archives_are_refused_by_name(save, case):
    content, message = BAD[case]
    with pytest.raises(pt.InputError, match=f"bad.zip: .*{message}"):
        pt.read(save(content, "bad.zip"))


def test_limit_holds_for_the_unpacked_bytes(save, monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 100_000_000)
    part = gzip.compress(b"1" * 1_000_000)  # The trailer of the last part claims just this much.
    assert archives.read_bytes(save(part * 40)) == b"1" * 40_000_000
    tracemalloc.start()
    try:
        with pytest.raises(pt.InputError, match="limit of 100,000,000 bytes once unpacked"):
            archives.read_bytes(save(part * 101))
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
