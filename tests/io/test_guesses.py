"""Files that could be taken to mean something else."""

import pytest

import ptgospa_cvx as pt

BOX = "1,7,10,20,4,6\n"


def means(tracks):
    return [each.mean.tolist() for each in tracks.trajectories]


@pytest.mark.parametrize(
    "text",
    [
        "id,frame,x,y,w,h\n7,1,10,20,4,6\n",
        "frame,id,conf,x,y,w,h\n1,7,1,10,20,4,6\n",
        "x,y,width,height,class,track_id,frame\n10,20,4,6,0,7,1\n",
    ],
)
def test_a_plain_box_means_the_same_in_any_column(save, text):
    with pytest.warns(pt.PtgospaWarning, match="read as a box's top left corner"):
        assert pt.read(save(text)) == pt.read(save(BOX))
    assert pt.read(save(text), format="mot") == pt.read(save(BOX))
    assert pt.read_pair(save(BOX), save(text))[1] == pt.read(save(BOX))


def test_a_plain_box_beside_times_is_a_centre_until_told(save):
    truth, estimate = save(BOX), save("id,time,x,y,w,h\n7,1,10,20,4,6\n")
    with pytest.warns(pt.PtgospaWarning, match="estimate_format='mot' reads them as its top left"):
        assert means(pt.read_pair(truth, estimate)[1]) == [[[10, 20]]]
    assert means(pt.read_pair(truth, estimate, estimate_format="table")[1]) == [[[10, 20]]]
    assert means(pt.read_pair(truth, estimate, estimate_format="mot")[1]) == [[[12, 23]]]


def test_positions_that_contradict_the_header_are_refused(save):
    with pytest.raises(pt.InputError, match="does not start with the frame and the id"):
        pt.read(save("id,frame,a,b,c,d\n7,1,10,20,4,6\n"), format="mot")


def test_a_class_that_empties_one_side(save):
    truth, estimate = (save(f"1,7,10,20,4,6,1,{cls},1\n") for cls in (1, 0))
    with pytest.warns(pt.PtgospaWarning, match=f"{estimate.name}: no row has the class 1; .* 0"):
        pt.read_pair(truth, estimate, cls=1)


def test_milliseconds_are_not_taken_for_steps_in_silence(save):
    truth, estimate = (
        save("timestamp_ms,id,x\n" + "".join(f"{time},1,0\n" for time in times))
        for times in ((1000, 2000, 3000, 4000), (1001, 2000, 2999, 4000))
    )
    with pytest.warns(pt.PtgospaWarning, match="read as step numbers, yet are about (999|1000) "):
        pt.read_pair(truth, estimate)
    assert pt.ptgospa(*pt.read_pair(truth, estimate, dt=1000), c=5, gamma=2).value == 0


@pytest.mark.parametrize(
    "names", ["px,py,Pxx,Pyy", "pos_x,pos_y,var_x,var_y", "pos_x,pos_y,cov_xx,cov_yy"]
)
def test_covariances_of_positions_under_other_names(save, names):
    (track,) = pt.read(save(f"time,id,{names}\n1,1,0,0,4,9\n")).trajectories
    assert track.cov.tolist() == [[[4, 0], [0, 9]]]


@pytest.mark.parametrize("names", ["P11,P22", "P_0_0,P_1_1", "var_0,var_1", "Sxx,Syy"])
def test_covariances_that_name_no_coordinate_are_not_dropped(save, names):
    with pytest.raises(pt.InputError, match="looks like a covariance"):
        pt.read(save(f"time,id,x,y,{names}\n1,1,0,0,4,9\n"))


def test_a_column_r_is_said_to_be_existence(save, notes):
    with pytest.warns(pt.PtgospaWarning, match="existence=r' confirms that"):
        pt.read(save("time,id,x,r\n1,1,0,0.3\n"))
    assert "column 'r' is the probability of existence" in notes.text


def test_units_that_differ(save):
    metres, feet = (save(f"time,id,x ({unit})\n1,1,0\n") for unit in ("m", "ft"))
    with pytest.warns(pt.PtgospaWarning, match="is in m and .* in ft"):
        pt.read_pair(metres, feet)
    assert means(pt.read_pair(metres, metres)[1]) == [[[0]]]


@pytest.mark.parametrize("early", ["0,7,10,20,4,6\n", "frame,id,x,y\n0,7,12,23\n1,7,12,23\n"])
def test_frame_zero_against_a_table(save, early):
    with pytest.warns(pt.PtgospaWarning, match="one frame early"):
        pt.read_pair(save("frame,id,x,y\n1,7,12,23\n2,7,12,23\n"), save(early))


def test_three_decimals_in_quotes(save):
    assert means(pt.read(save('"time","id","x"\n"1","1","55.806"\n'))) == [[[55.806]]]


def test_a_partly_empty_column_makes_no_sequences(save):
    with pytest.warns(pt.PtgospaWarning, match="line 3: column 'run' is empty.* one scene"):
        assert means(pt.read(save("time,id,x,run\n1,1,5,a\n1,2,6,\n"))) == [[[5]], [[6]]]


@pytest.mark.parametrize("text", ['[{"frame": 1, "id": 1}]', '{"frame": 1}\n{"frame": 2}\n'])
def test_json_records_without_a_position_are_refused(save, text):
    with pytest.raises(pt.InputError, match="no coordinates"):
        pt.read(save(text))


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        ("x,y", ",5", "x"),
        ("x,y", "5,", "y"),
        ("x,existence", "5,", "existence"),
        ("x,var_x", "5,NaN", "var_x"),
    ],
)
def test_an_empty_cell_is_named(save, header, row, column):
    with pytest.raises(pt.InputError, match=f"line 3: .*column '{column}' has no value"):
        pt.read(save(f"time,id,{header}\n0,1,1,1\n1,1,{row}\n"))


def test_the_times_of_a_sweep_are_one_clock(save):
    rows = (f"{k},{k / 10 + id / 25},{id},{9 * id}\n" for k in range(9) for id in range(4))
    assert pt.read(save("frame,timestamp,id,x\n" + "".join(rows))).steps == range(9)


@pytest.mark.parametrize("column", ["", ",part"])
def test_a_call_for_one_scene_gets_no_remedy_that_makes_several(save, column):
    rows = (
        f"{k},{id + 2 * part},{9 * id + k}" + f",{part}" * bool(column) + "\n"
        for part in range(2)
        for k in range(4)
        for id in range(2)
    )
    path = save(f"frame,id,x{column}\n" + "".join(rows))
    with pytest.warns(pt.PtgospaWarning, match="scores them apart in score_folders") as told:
        pt.read_pair(path, path)
    for remedy in told[0].message.finding.remedies:
        pt.read_pair(path, path, **remedy)
    (finding,) = (each for each in pt.inspect(path, path).findings if each.severity == "warning")
    assert len(pt.score_folders(path, path, c=5, gamma=1, **finding.remedies[0])) == 3


@pytest.mark.parametrize(
    ("name", "time", "codes"),
    [
        ("header.stamp", lambda frame, id: 600 * id + frame / 10, ["two-clocks"]),
        ("unix_time", lambda frame, id: 600 * id + frame / 10, ["two-clocks"]),
        ("t", lambda frame, id: (frame - 2 * id) / 10, []),
        ("birth_timestamp", lambda frame, id: id / 5, []),
        ("timestamp", lambda frame, id: frame / 10 + id / 1000 + (frame + id / 4 > 6), []),
    ],
    ids=["a stamp", "another stamp", "an age", "a birth", "a stall"],
)
def test_only_times_that_overlap_the_next_frame_are_two_clocks(save, name, time, codes):
    states = [(frame, id) for frame in range(9) for id in range(3) if frame >= 2 * id]
    rows = (f"{frame},{time(frame, id):.3f},{id},{9 * id},0\n" for frame, id in states)
    found = pt.inspect(save(f"frame,{name},id,x,y\n" + "".join(rows))).findings
    assert [each.code for each in found if each.severity != "note"] == codes
