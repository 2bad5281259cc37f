import pytest

from ptgospa_cvx.support.paths import with_relative_paths


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (("/data/mot/gt/a.txt", "/data/mot/sort/a.txt"), ("gt/a.txt", "sort/a.txt")),
        (("/data/mot/a.txt", "/data/mot/a.txt"), ("a.txt", "a.txt")),
        (("/data/mot", "/data/mot/sort"), ("mot", "mot/sort")),
        (("/data/gt/a.txt", "/data/gt2/a.txt"), ("gt/a.txt", "gt2/a.txt")),
        (("/data/x (1)+/gt.zip/a", "/data/x (1)+/b"), ("gt.zip/a", "b")),
        (("/data/data/data/a", "/data/data/b"), ("data/a", "b")),
        (("/data/mot/../gt/a", "/data/b"), ("gt/a", "b")),
        (("/data/mot/a.txt", "/home/me/mot/a.txt"), ("a.txt", "[folder 2]/a.txt")),
        (("/home/you/a.txt", "/home/me/a.txt"), ("a.txt", "[folder 2]/a.txt")),
        (("gt/a.txt", "a DataFrame"), ("gt/a.txt", "a DataFrame")),
    ],
)
def test_paths_are_relative_to_the_common_folder_wherever_they_stand(given, shown, monkeypatch):
    def record(truth, estimate):
        more = {"warnings": [f"{truth}: unlike '{estimate}'."], "readings": {estimate: {"rows": 3}}}
        return {"truth": truth, "estimates": {estimate: estimate}, "value": 1.5, **more}

    monkeypatch.setenv("HOME", "/home/me")
    assert with_relative_paths(record(*given)) == record(*shown)


def test_a_neighbour_of_the_inputs_is_relative_too():
    record = {
        "truth": "/data/s/gt/a",
        "estimate": "/data/s/gt/b",
        "warnings": ["see /data/s/i.ini"],
    }
    assert with_relative_paths(record)["warnings"] == ["see ../i.ini"]


def test_beside_a_relative_input_paths_start_from_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "work/run").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "work")
    record = {"estimates": {"first": "run", "second": str(tmp_path / "run")}}
    assert with_relative_paths(record) == {"estimates": {"first": "run", "second": "../run"}}


def test_an_options_file_is_relative_and_a_name_with_slashes_is_kept(tmp_path):
    options = {"inside": [str(tmp_path / "area.wkt")], "cls": "/m/01g317", "dims": ["/x"]}
    shown = with_relative_paths({"truth": str(tmp_path / "gt/a.txt"), "read_options": options})
    assert shown == {"truth": "gt/a.txt", "read_options": options | {"inside": ["area.wkt"]}}
