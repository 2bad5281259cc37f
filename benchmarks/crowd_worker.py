"""TrackEval's HOTA, CLEAR and Identity on a folder with gt.txt and tracker.txt."""

import sys

import trackeval

if __name__ == "__main__":
    folder, frames = sys.argv[1:]
    quiet = {"PRINT_CONFIG": False}
    dataset = trackeval.datasets.MotChallenge2DBox(
        {
            "BENCHMARK": "MOT20",
            "GT_FOLDER": folder,
            "GT_LOC_FORMAT": "{gt_folder}/gt.txt",
            "TRACKERS_FOLDER": folder,
            "TRACKERS_TO_EVAL": ["."],
            "TRACKER_SUB_FOLDER": "",
            "SKIP_SPLIT_FOL": True,
            "SEQ_INFO": {"tracker": int(frames)},
            **quiet,
        }
    )
    outputs = dict.fromkeys(["OUTPUT_SUMMARY", "OUTPUT_DETAILED", "PLOT_CURVES"], False)
    evaluator = trackeval.Evaluator({"LOG_ON_ERROR": None, **outputs, **quiet})
    metrics = [getattr(trackeval.metrics, name) for name in ("HOTA", "CLEAR", "Identity")]
    evaluator.evaluate([dataset], [metric(dict(quiet)) for metric in metrics])
