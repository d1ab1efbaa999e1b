"""Whether the quotient knobs make the pulse that they name, from pressed voices to lax ones."""

from dataclasses import astuple
from pathlib import Path

import numpy as np
from scipy.signal import get_window

import measures as m
import vowels as v
from harness import SEED, Figures, Rows, averaged
from systems import System


def source(y: np.ndarray, vowel: str, f0: float) -> np.ndarray:
    """The flow derivative's harmonics up to 4 kHz, with their phases: the true tract is taken off."""
    frame = y[int(0.35 * v.RATE) : int(0.95 * v.RATE)]
    hz = f0 * np.arange(1, int(4000 / f0) + 1)
    turns = np.exp(-2j * np.pi * np.outer(hz, np.arange(len(frame)) / v.RATE))
    return turns @ (frame * get_window("blackmanharris", len(frame))) / v.tract(vowel, hz)


def distance(heard: np.ndarray, pulse: v.Pulse) -> float:
    """Between two waveforms, at the delay and gain that bring them closest."""
    true = pulse.spectrum()[1 : len(heard) + 1]
    best = 4096 * np.fft.irfft(np.r_[0, heard * true.conj()], 8192).max()
    return float(np.sqrt(max(0.0, 2 - 2 * best / np.linalg.norm(heard) / np.linalg.norm(true))))


def draw(rng: np.random.Generator) -> v.Pulse:
    """A pulse that every edit leaves possible."""
    while True:
        open_part = rng.uniform(0.38, 0.72)
        skew, seal = np.exp(rng.uniform(np.log([1.8, 0.04]), np.log([4.0, 0.3])))
        closing = open_part / (1 + skew)
        pulse = v.Pulse(open_part - closing, closing, closing * seal)
        try:
            for knob, by in v.EDITS:
                pulse.scaled(knob, by).spectrum()
            return pulse
        except ValueError:
            continue


def _edit_pulse(system: System, case: tuple[str, float, v.Pulse]) -> Rows:
    vowel, f0, own = case
    x = v.sing(vowel, f0, own)
    before, _ = m.steady_harmonics(x, v.RATE, f0)

    def spectrum_closed(y: np.ndarray, target: np.ndarray) -> float:
        after, _ = m.steady_harmonics(y, v.RATE, f0)
        return 100 * (1 - m.harmonic_error(after, target, f0) / m.harmonic_error(before, target, f0))

    for knob, by in v.EDITS:
        y, wanted = system.render(x, v.RATE, **{knob: by}), own.scaled(knob, by)
        shape = 1 - distance(source(y, vowel, f0), wanted) / distance(source(x, vowel, f0), wanted)
        figures = {
            f"{knob}.shape_pct": 100 * shape,
            f"{knob}.spectrum_pct": spectrum_closed(y, v.harmonics(vowel, f0, wanted)),
            "clean_db": m.steady_harmonics(y, v.RATE, f0)[1],
        }
        yield f"/{vowel}/ {f0} Hz {knob} x{by}", figures
    for semitones in (-3, 3):
        y, target = (
            system.render(x, v.RATE, formant=semitones),
            v.harmonics(vowel, f0, own, 2 ** (semitones / 12)),
        )
        yield f"/{vowel}/ {f0} Hz formant {semitones:+}", {"formant.spectrum_pct": spectrum_closed(y, target)}


def pulse(system: System, voices: Path | None) -> Figures:
    """The quotient and formant knobs on synthetic vowels from 100 to 400 Hz, in waveform and in spectrum."""
    rng = np.random.default_rng(SEED)
    pitches = (100, 140, 200, 290, 400)
    cases = [(vowel, round(f0 * rng.uniform(0.93, 1.07), 1), draw(rng)) for vowel in "aei" for f0 in pitches]
    return averaged(_edit_pulse, system, cases)


def _colouring(kind: str, hz: np.ndarray) -> np.ndarray:
    """What lies between a plain tube and the recording."""
    if kind == "nose":
        return v.resonance(hz, 950, 120) / v.resonance(hz, 1250, 150)
    if kind == "low cut":
        return (1j * hz / 80) ** 2 * v.resonance(hz, 80 / np.sqrt(2), 80 * np.sqrt(2))
    return 1 + (kind == "echo") * 0.3 * np.exp(-2j * np.pi * 0.003 * hz)


def _edit_mismatched(system: System, case: tuple[str, str, float, v.Pulse]) -> Rows:
    kind, vowel, f0, own = case
    own = v.Rosenberg(*astuple(own)) if kind == "Rosenberg" else own
    x = v.sing(vowel, f0, own)
    x = np.fft.irfft(np.fft.rfft(x) * _colouring(kind, np.fft.rfftfreq(len(x), 1 / v.RATE)))

    def errors(y: np.ndarray, wanted: v.Pulse) -> np.ndarray:
        heard = source(y, vowel, f0)
        heard /= _colouring(kind, f0 * np.arange(1, len(heard) + 1))
        levels = m.db(np.abs(heard / wanted.spectrum()[1 : len(heard) + 1]) ** 2)
        weight = 1 / (700 + f0 * np.arange(1, len(heard) + 1))
        return np.array([distance(heard, wanted), np.sqrt(np.cov(levels, aweights=weight))])

    for knob, by in v.EDITS:
        wanted = own.scaled(knob, by)
        shape, spectrum = 100 * (
            1 - errors(system.render(x, v.RATE, **{knob: by}), wanted) / errors(x, wanted)
        )
        yield (
            f"{kind} /{vowel}/ {f0} Hz {knob} x{by}",
            {f"{knob}.shape_pct": shape, f"{knob}.spectrum_pct": spectrum},
        )


def mismatched(system: System, voices: Path | None) -> Figures:
    """As `pulse`, on voices that are not an LF pulse through a plain tube, as no real one is."""
    rng = np.random.default_rng(SEED)
    vowels = list(zip("aeiaei", (100, 120, 150, 200, 260, 340)))
    kinds = ("Rosenberg", "nose", "low cut", "echo")
    cases = [
        (kind, vowel, round(f0 * rng.uniform(0.93, 1.07), 1), draw(rng))
        for kind in kinds
        for vowel, f0 in vowels
    ]
    return averaged(_edit_mismatched, system, cases)
