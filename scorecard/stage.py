"""A singer who is not alone: a guitar, or another voice, reaches the microphone too."""

from pathlib import Path

import numpy as np
import soundfile
from scipy.ndimage import maximum_filter1d, minimum_filter1d
from scipy.signal import resample_poly

import measures as m
from harness import SEED, Figures, Rows, averaged, clips, load
from systems import System

UNDER_DB = 12
SHIFT = 4


def guitar(length: int, rate: int, rng: np.random.Generator) -> np.ndarray:
    """Open chords, strummed one string after another."""
    shapes = [
        (40, 47, 52, 56, 59, 64),
        (45, 52, 57, 60, 64),
        (48, 52, 55, 60, 64),
        (43, 47, 50, 55, 59, 67),
        (50, 57, 62, 66),
    ]
    y, beat = np.zeros(length + 2 * rate), rng.uniform(0.5, 1.0)
    t = np.arange(int(beat * rate)) / rate
    for start in np.arange(0, length / rate, beat):
        for string, note in enumerate(shapes[rng.integers(len(shapes))]):
            hz, at = 440 * 2 ** ((note - 69) / 12), int((start + 0.012 * string) * rate)
            partials = sum(
                np.sin(2 * np.pi * k * hz * t) * np.sin(0.6 * k) / k * np.exp(-(1.5 + 0.3 * k) * t)
                for k in range(1, 13)
            )
            y[at : at + len(t)] += partials * np.minimum(1, t[::-1] / 0.02)
    return y[:length]


def on_note(y: np.ndarray, rate: int, f0: np.ndarray) -> float:
    """Steady frames in which 60% of the power under 3 kHz lies on the harmonics of `f0`."""
    steady = (f0 > 0) & (maximum_filter1d(f0, 17) < 1.04 * minimum_filter1d(f0, 17))
    hz, half, hits = np.fft.rfftfreq(8192, 1 / rate), int(0.04 * rate), []
    for t, pitch in list(zip(m.frame_times(y, rate)[steady], f0[steady]))[::2]:
        power = (
            np.abs(np.fft.rfft(y[int(t * rate) - half : int(t * rate) + half] * np.hanning(2 * half), 8192))[
                hz < 3000
            ]
            ** 2
        )
        harmonic = hz[hz < 3000] / pitch
        hits.append(
            power[(np.abs(harmonic - harmonic.round()) < 0.15) & (harmonic > 0.5)].sum() > 0.6 * power.sum()
        )
    return 100 * float(np.mean(hits)) if len(hits) >= 20 else np.nan


def _share_stage(system: System, case: tuple[int, Path, Path]) -> Rows:
    index, path, other = case
    x, rate, f0, _ = load(path)
    voice, own_rate = soundfile.read(other)
    rng = np.random.default_rng([SEED, index])
    for name, sound in {
        "guitar": guitar(len(x), rate, rng),
        "voice": np.resize(resample_poly(voice, rate, own_rate), len(x)),
    }.items():
        mixed = x + sound * x.std() / sound.std() * 10 ** (-UNDER_DB / 20)
        share = on_note(system.render(mixed, rate, pitch=SHIFT), rate, f0 * 2 ** (SHIFT / 12))
        if np.isfinite(share):
            yield f"{path.stem} with a {name}", {f"{name}.on_note_pct": share}


def stage(system: System, voices: Path) -> Figures:
    """Real singing, with the other sound 12 dB under it, moved by +4 semitones."""
    singers = clips(voices, "singing")
    return averaged(
        _share_stage, system, [(n, path, singers[(n + 3) % len(singers)]) for n, path in enumerate(singers)]
    )
