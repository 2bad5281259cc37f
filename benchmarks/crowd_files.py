"""A simulated crowd and a flawed tracker's output, as two MOTChallenge files.

The defaults give about the size of MOT20-05: 3,315 frames with 195 people in each.
"""

from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree

HALL, BOX, STAY = np.array([1650.0, 1080.0]), np.array([50.0, 120.0]), 550


def crowd(steps: int = 3315, people: int = 195, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Rows of frame, id, x, y for the truth and for the tracker."""
    rng = np.random.default_rng(seed)
    x, v = rng.uniform(0, HALL, (people, 2)), rng.normal(0, 1.2, (people, 2))
    person, track, error = np.arange(people), np.arange(people), np.zeros((people, 2))
    hidden, truth, estimate = np.zeros(people, bool), [], []
    for frame in range(1, steps + 1):
        v = 0.99 * v + rng.normal(0, 0.17, v.shape)
        x = x + v
        v[(x < 0) | (x > HALL)] *= -1
        error = 0.9 * error + rng.normal(0, 2.2, x.shape)
        new = rng.random(people) < 1 / STAY
        x[new] = rng.uniform(0, HALL, (new.sum(), 2))
        person[new] = person.max() + 1 + np.arange(new.sum())
        near, other = (a[:, 1] for a in cKDTree(x).query(x, 2))
        back = hidden & (rng.random(people) < 0.06)
        hidden = hidden & ~back | (rng.random(people) < np.where(near < 30, 0.03, 0.003))
        renamed = new | back & (rng.random(people) < 0.1)
        track[renamed] = track.max() + 1 + np.arange(renamed.sum())
        for i in np.flatnonzero((near < 20) & (rng.random(people) < 0.004)):
            track[[i, other[i]]] = track[[other[i], i]]
        truth.append(np.c_[np.full(people, frame), person + 1, x])
        estimate.append(np.c_[np.full(people, frame), track + 1, x + error][~hidden])
    return np.vstack(truth), np.vstack(estimate)


def write(folder: Path, *size: int) -> None:
    """Write gt.txt and tracker.txt."""
    folder.mkdir(parents=True, exist_ok=True)
    ends = {"gt.txt": "1,1,1", "tracker.txt": "1,-1,-1,-1"}
    for (name, end), rows in zip(ends.items(), crowd(*size), strict=True):
        rows[:, 2:] -= BOX / 2
        np.savetxt(folder / name, rows, fmt=f"%d,%d,%.1f,%.1f,{BOX[0]:g},{BOX[1]:g},{end}")
