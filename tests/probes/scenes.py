"""Seeded scenes as dense arrays, with the disguises that people apply and trackers that are bad."""

import numpy as np

import ptgospa_cvx as pt


def walk(rng, objects, steps, dimension=2):
    """Objects that drift across a field of 1,000 at about 8 a step."""
    velocity = rng.normal(0, 6, (objects, 1, dimension))
    velocity = velocity + rng.normal(0, 0.7, (objects, steps, dimension)).cumsum(axis=1)
    return rng.uniform(100, 1100, (objects, 1, dimension)) + velocity.cumsum(axis=1)


def as_set(x, **more):
    return pt.TrajectorySet.from_dense(x, **{"dims": ["x", "y", "z"][: x.shape[2]], **more})


def only(x, steps):
    kept = np.full_like(x, np.nan)
    kept[:, steps] = x[:, steps]
    return kept


def detections(x):
    objects, steps, _ = x.shape
    log = pt.Recorder(dims=["x", "y"])
    for k in range(steps):
        log.add(k + 1, k * objects + np.arange(objects), x[:, k])
    return log.to_set()


# From a truth and a good estimate to two sets, with what the warning must say.
DISGUISES = {
    "late": (lambda x, y: (as_set(x), as_set(y, start=2)), "1 step late.*--shift -1"),
    "early": (lambda x, y: (as_set(x), as_set(y, start=-1)), "2 steps early.*--shift 2"),
    "latency": (lambda x, y: (as_set(x[:, 1:]), as_set(y[:, :-1])), "--shift -1"),
    "other epoch": (lambda x, y: (as_set(x), as_set(y, start=1001)), "--shift -1000"),
    "half rate": (lambda x, y: (as_set(x), as_set(y[:, ::2])), "2 steps of the truth to one"),
    "triple rate": (lambda x, y: (as_set(x[:, ::3]), as_set(y)), "0.3333 steps of the truth"),
    "second half": (lambda x, y: (as_set(x), as_set(y[:, x.shape[1] // 2 :])), "--truth-file"),
    "middle": (
        lambda x, y: (as_set(x), as_set(y[:, x.shape[1] // 3 : -x.shape[1] // 4])),
        "renumbered.*--truth-file",
    ),
    "swapped": (lambda x, y: (as_set(x), as_set(y[..., ::-1])), "swapped.*--estimate-dims y,x"),
    "mirrored": (lambda x, y: (as_set(x), as_set(y * (1, -1))), r"mirrored.*\(x, -y\)"),
    "turned": (lambda x, y: (as_set(x), as_set(y[..., ::-1] * (1, -1))), "swapped and mirrored"),
    "upside down": (
        lambda x, y: (as_set(x), as_set(y * (1, -1) + (0, 1080))),
        "mirrored, with 10[78]. less",
    ),
    "kilometres": (lambda x, y: (as_set(x), as_set(y / 1000)), "units .* 1000 "),
    "feet": (lambda x, y: (as_set(x), as_set(y / 0.3048)), "units .* 0.3048 "),
    "resized": (lambda x, y: (as_set(x), as_set(y / 1.5)), r"units .* 1\.(5|49)"),
    "normalised": (lambda x, y: (as_set(x), as_set(y / (1920, 1080))), "units .* 19.., 10.. "),
    "other origin": (lambda x, y: (as_set(x), as_set(y + np.array([5000, 0]))), "constant offset"),
    "key frames": (
        lambda x, y: (as_set(only(x, slice(None, None, 3))), as_set(y)),
        "one step in 3.*--steps truth",
    ),
    "sparse estimate": (
        lambda x, y: (as_set(x), as_set(only(y, slice(None, None, 3)))),
        "estimate has states only at one step in 3",
    ),
    "short truth": (
        lambda x, y: (as_set(x[:, : x.shape[1] // 2]), as_set(y)),
        "truth covers only.*--steps truth",
    ),
    "short estimate": (
        lambda x, y: (as_set(x), as_set(only(y, slice(x.shape[1] // 2, None)))),
        "estimate covers only.*--truth-file",
    ),
    "detections": (lambda x, y: (as_set(x), detections(y)), "lasts one step.*--estimate-columns"),
}


def bad_tracker(rng, x):
    """Noise, a bias for each track, drift, misses, late starts, lost tracks and false ones."""
    objects, steps, dimension = x.shape
    y = np.concatenate([x, walk(rng, rng.integers(objects + 2), steps, dimension)])
    scale = 10 ** rng.uniform(-0.5, 2.3)
    y = y + scale * rng.normal(size=y.shape) * rng.uniform(0.1, 1)
    y += scale * rng.normal(size=(len(y), 1, dimension)) * rng.uniform()
    y += scale * rng.normal(size=y.shape).cumsum(axis=1) * rng.uniform(0, 0.3)
    y[rng.uniform(size=y.shape[:2]) < rng.uniform(0, 0.5)] = np.nan
    first, last = (
        rng.integers(0, steps // 4 + 1, len(y)),
        rng.integers(steps // 2, 2 * steps, len(y)),
    )
    y[(np.arange(steps) < first[:, None]) | (np.arange(steps) > last[:, None])] = np.nan
    return y
