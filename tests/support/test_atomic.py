import os
import stat

import pytest

from ptgospa_cvx import InputError
from ptgospa_cvx.support.atomic import atomic_path, write_text


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_then(action, path, **options):
    with atomic_path(path, **options) as draft:
        draft.write_text("new")
        action()


def test_failure_leaves_the_old_file(tmp_path):
    write_text(tmp_path / "a", "old")
    with pytest.raises(ZeroDivisionError):
        write_then(lambda: 1 / 0, tmp_path / "a", overwrite=True)
    assert contents(tmp_path) == {"a": "old"}


@pytest.mark.parametrize("links", [True, False])
def test_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, links):
    def unsupported(*paths):
        raise PermissionError

    if not links:
        monkeypatch.setattr(os, "link", unsupported)
    with pytest.raises(InputError, match="exists already"):
        write_then(lambda: write_text(tmp_path / "a", "theirs"), tmp_path / "a")
    assert contents(tmp_path) == {"a": "theirs"}


def test_overwriting_keeps_links_and_permissions(tmp_path):
    write_text(tmp_path / "a", "old")
    (tmp_path / "a").chmod(0o600)
    (tmp_path / "b").symlink_to("a")
    write_text(tmp_path / "b", "new", overwrite=True)
    assert contents(tmp_path) == {"a": "new", "b": "new"}
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == 0o600


@pytest.mark.parametrize(("name", "cause"), [(".", "a folder"), ("no/a", "does not exist")])
def test_impossible_targets(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "text", overwrite=True)
