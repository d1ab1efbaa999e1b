"""What the suites share: the recordings, and the mean of a measure over its cases."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import soundfile

import measures as m
from systems import CACHE, System

Case = TypeVar("Case")
Figures = dict[str, float]
# A label for each thing that was measured, and its figures.
Rows = Iterator[tuple[str, Figures]]

DETAIL = bool(os.environ.get("SCORECARD_DETAIL"))
SEED = int(os.environ.get("SCORECARD_SEED", "0"))


def clips(voices: Path | None, *kinds: str) -> list[Path]:
    """The recordings in these folders. An empty one is refused, or its targets would pass unmeasured."""
    if voices is None:
        return []
    found = {kind: sorted((voices / kind).glob("*.flac")) for kind in kinds}
    for kind, paths in found.items():
        if not paths:
            raise SystemExit(f"{voices / kind} holds no .flac file; scorecard/README.md gives the layout")
    return [path for paths in found.values() for path in paths]


def load(path: Path) -> tuple[np.ndarray, int, np.ndarray, float]:
    """A clip, its rate, its sure pitch and its own MOS; the slow parts are cached."""
    return study(*soundfile.read(path))


def study(x: np.ndarray, rate: int) -> tuple[np.ndarray, int, np.ndarray, float]:
    cache = CACHE / f"{hashlib.sha1(x.tobytes()).hexdigest()}.npz"
    if not cache.exists():
        np.savez(cache, f0=m.sure_pitch(x, rate), mos=m.mos(x, rate))
    known = np.load(cache)
    return x, rate, known["f0"], float(known["mos"])


def averaged(measure: Callable[[System, Case], Rows], system: System, cases: Sequence[Case]) -> Figures:
    values = defaultdict(list)
    with ProcessPoolExecutor(2) as pool:
        for rows in pool.map(partial(_collect, measure, system), cases):
            for label, figures in rows:
                if DETAIL:
                    print(label, *(f"{name}={value:.2f}" for name, value in figures.items()))
                for name, value in figures.items():
                    values[name].append(value)
    return {name: float(np.mean(values[name])) for name in sorted(values)}


def _collect(
    measure: Callable[[System, Case], Rows], system: System, case: Case
) -> list[tuple[str, Figures]]:
    return list(measure(system, case))
