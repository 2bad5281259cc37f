"""Seconds for the TrackEval metric, exact and relaxed, beside HOTA on the same prepared data."""

from functools import partial

import pandas as pd
from trackeval.datasets import MotChallenge2DBox
from trackeval.metrics import HOTA

from benchmarks.common import SHARED, fastest
from ptgospa_cvx.trackeval import PTGOSPA

FRAMES = {"02": 600, "04": 1050, "05": 837, "09": 525, "10": 654, "11": 900, "13": 750}


def run() -> pd.DataFrame:
    """A row for each MOT17 sequence with ByteTrack, and one for all."""
    folder, lengths = SHARED / "data/mot17", {f"MOT17-{n}": k for n, k in FRAMES.items()}
    if not folder.is_dir():
        raise SystemExit(f"this benchmark needs {folder}")
    dataset = MotChallenge2DBox(
        {
            "GT_FOLDER": str(folder / "gt"),
            "TRACKERS_FOLDER": str(folder),
            "TRACKERS_TO_EVAL": ["bytetrack"],
            "TRACKER_SUB_FOLDER": "",
            "SKIP_SPLIT_FOL": True,
            "SEQ_INFO": lengths,
            "PRINT_CONFIG": False,
        }
    )
    ours, hota, rows = PTGOSPA({"PRINT_CONFIG": False}), HOTA(), {}
    for name in lengths:
        raw = dataset.get_raw_seq_data("bytetrack", name)
        data = dataset.get_preprocessed_seq_data(raw, "pedestrian")
        seconds, fields = fastest(partial(ours.eval_sequence, data))
        if not fields["PT_Proved"]:
            raise RuntimeError(f"{name} is not proved")
        rows[name] = seconds, fastest(partial(hota.eval_sequence, data))[0]
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="sequence"), ["PTGOSPA", "HOTA"])
    table.loc["all"] = table.sum()
    return table.assign(ratio=table["PTGOSPA"] / table["HOTA"]).reset_index()
