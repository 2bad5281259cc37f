"""A column is left out as a row index only if its values are one."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt

TABLE = pd.DataFrame({"time": [1, 1, 2, 2, 3, 3], "id": [0, 1] * 3, "x": [0, 50, 1, 51, 2, 52.5]})
TRACKS = pt.read(TABLE)


@pytest.mark.parametrize("ids", [[0, 1] * 3, [7, 3] * 3, ["a", "b"] * 3])
@pytest.mark.parametrize("as_file", [False, True])
def test_an_id_may_be_named_index(save, ids, as_file):
    table = TABLE.assign(id=ids)
    source = table.rename(columns={"id": "index"})
    source = save(source.to_csv(index=False)) if as_file else source
    with pytest.warns(pt.PtgospaWarning, match="column 'index' is read as one"):
        assert pt.read(source) == pt.read(table)
    assert pt.read(source, columns="id=index") == pt.read(table)


@pytest.mark.parametrize("name", ["index", "level_0", "Unnamed: 0", ""])
@pytest.mark.parametrize(
    "index", [range(6), [9, 4, 7, 1, 0, 3], [0, 1] * 3, [0] * 6, [0, 0, 1] * 2]
)
def test_a_row_index_is_left_out_without_a_word(save, name, index):
    table = TABLE.set_axis(pd.Index(index, name=name))
    assert pt.read(save(table.to_csv()), dims="all") == TRACKS


def test_a_lone_object_keeps_its_rows_under_an_index_that_starts_again(save):
    table = pd.DataFrame({"time": range(6), "x": range(6)}, index=[0, 1, 2] * 2)
    assert len(pt.read(save(table.to_csv())).trajectories) == 1


def test_the_user_may_name_a_true_index(save):
    assert pt.read(save("index,x\n3,5\n4,6\n"), columns="step=index").steps == range(3, 5)
    assert pt.read(save(",x,y\n3,5,0\n4,6,0\n"), columns="step=1").steps == range(3, 5)


def test_a_column_without_a_name_is_not_guessed_to_be_the_id(save):
    path = save(TABLE.set_index("id").rename_axis(None).to_csv())
    with pytest.raises(pt.InputError, match="no id among"):
        pt.read(path)
    assert pt.read(path, columns="id=1") == TRACKS


def test_the_keys_of_joined_runs_are_noticed():
    runs = pd.concat([TABLE, TABLE.assign(id=TABLE.id + 2)]).assign(level_0=np.repeat([0, 1], 6))
    with pytest.warns(pt.PtgospaWarning, match="'level_0' seems to split the rows into scenes"):
        pt.read(runs)
