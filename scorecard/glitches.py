"""The worst moments, which a mean hides: knobs in combination, knobs in motion, and steady notes."""

import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy.ndimage import maximum_filter1d, minimum_filter1d
from scipy.signal import butter, find_peaks, oaconvolve, sosfiltfilt

import measures as m
import vowels as v
from harness import DETAIL, SEED, Figures, Rows, averaged, clips
from systems import Knob, System

ENGINES = ("lp-psola", "psts", "td-psola", "fd-psola", "dct", "glottal")
# As far as people turn them. None of these is meant to change the level.
KNOBS = {
    "pitch": (-7, 7),
    "formant": (-4, 4),
    "oq": (0.7, 1.5),
    "sq": (0.5, 2),
    "rq": (0.4, 2.5),
    "follow": (0, 100),
    "sharpness": (0, 60),
}
STEPS = {"formant": (0, 1.5), "oq": (1, 1.4), "sq": (0.5, 2), "rq": (2.3, 0.4)}


def level(x: np.ndarray, rate: int, seconds: float) -> np.ndarray:
    """In dB, every 5 ms."""
    window = np.hanning(int(seconds * rate) | 1)
    return m.db(np.abs(oaconvolve(x**2, window / window.sum(), "same"))[:: rate // 200])


def at_peak(path: Path, peak: float) -> tuple[np.ndarray, int]:
    x, rate = soundfile.read(path)
    return peak * x / np.abs(x).max(), rate


def _mixed_clip(system: System, case: tuple[int, Path]) -> Rows:
    draw, (x, rate) = np.random.default_rng([SEED, case[0]]), at_peak(case[1], 0.25)
    own = level(x, rate, 0.02)
    loud, most, least = own > own.max() - 20, maximum_filter1d(own, 5), minimum_filter1d(own, 5)
    for engine in ENGINES:
        knobs: dict[str, Knob] = {
            name: round(draw.uniform(*KNOBS[name]), 2) for name in draw.choice(list(KNOBS), 3, replace=False)
        }
        knobs |= {"engine": engine, "shaping": draw.choice(["model", "warp"])}
        y = level(system.render(x, rate, **knobs), rate, 0.02)
        bursts, holes = (
            len(find_peaks(loud * over, limit, distance=20)[0])
            for over, limit in ((y - most, 10), (least - y, 15))
        )
        flags = " ".join(f"--{name}={value}" for name, value in knobs.items())
        yield (
            f"{case[1].stem} {flags}",
            {"bursts_per_min": 60 * bursts * rate / len(x), "holes_per_min": 60 * holes * rate / len(x)},
        )


def _song(system: System, path: Path) -> Rows:
    x, rate = at_peak(path, 0.5)
    own = level(x, rate, 0.3)
    for preset in ("belt", "soft", "monster"):
        y = system.render(x, rate, preset=preset)
        figures: Figures = {"flat_tops_pct": 100.0 * np.any((np.diff(y) == 0) & (np.abs(y[1:]) > 0.9))}
        if preset != "monster":
            figures["note_level_db"] = np.abs((level(y, rate, 0.3) - own)[own > own.max() - 12]).max()
        yield f"{path.stem} {preset}", figures


def held(hertz: float, seconds: float, hiss_db: float) -> np.ndarray:
    """A steady vowel with nothing above 4 kHz but the hiss."""
    t, harmonics = (
        np.arange(int(seconds * v.RATE)) / v.RATE,
        v.harmonics("a", hertz, v.Pulse())[: int(4000 / hertz)],
    )
    x = np.sum(
        [(size * np.exp(2j * np.pi * k * hertz * t)).real for k, size in enumerate(harmonics, 1)], axis=0
    )
    x += x.std() * 10 ** (hiss_db / 20) * np.random.default_rng(SEED).standard_normal(len(t))
    return 0.2 * x / np.abs(x).max()


def stairs(system: System) -> float:
    moves = []
    for hertz in (220, 330, 440, 523, 784):
        x = held(hertz, 4, -45)
        for preset in ("belt", "soft"):
            gain = (level(system.render(x, v.RATE, preset=preset), v.RATE, 0.03) - level(x, v.RATE, 0.03))[
                100:-20
            ]
            moves.append(np.abs(gain[10:] - gain[:-10]).max())
    return float(max(moves))


def steps(system: System) -> Figures:
    """Each knob jumps to and fro under a shifted note, over a glottis that is already changed."""
    over, clicks, x = [], [], held(120 + SEED % 97, 20, -120)
    for knob, ends in STEPS.items():
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as curve:
            print(
                f"time,{knob}",
                *(f"{0.4013 * (n + edge):.4f},{ends[n % 2]}" for n in range(50) for edge in (0, 1)),
                sep="\n",
                file=curve,
                flush=True,
            )
            y = system.render(
                x, v.RATE, pitch=2, curve=curve.name, **({"rq": 0.5} if knob == "formant" else {})
            )[v.RATE : -v.RATE]
        over.append(np.abs(level(y, v.RATE, 0.04) - m.db(x.var()))[10:-10].max())
        top = sosfiltfilt(butter(12, 12_000, "high", fs=v.RATE, output="sos"), y)[1000:-1000]
        clicks.append(2 * m.db(np.abs(top).max() / np.abs(x).max()))
        if DETAIL:
            print(f"steps in {knob}: level {over[-1]:.1f} click {clicks[-1]:.1f}")
    return {"step_level_db": float(max(over)), "step_click_db": float(max(clicks))}


def glitches(system: System, voices: Path | None) -> Figures:
    """Bursts, holes and flat tops on real voices; stairs and clicks on a held vowel."""
    mixed = averaged(_mixed_clip, system, list(enumerate(clips(voices, "speech", "singing", "field"))))
    return (
        mixed
        | averaged(_song, system, clips(voices, "songs"))
        | {"stairs_db": stairs(system)}
        | steps(system)
    )
