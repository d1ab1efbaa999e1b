"""Pitch correction and harmony, on sung lines whose meant notes are known, and on real voices."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy.ndimage import binary_dilation, gaussian_filter1d
from scipy.signal import butter, sosfilt

import measures as m
import vowels as v
from harness import SEED, Figures, Rows, averaged, clips, load
from systems import System

C_MAJOR = np.array([note for note in range(24, 108) if note % 12 in (0, 2, 4, 5, 7, 9, 11)])
# F2, so that a scoop stays within the range in which `heard` listens.
LOWEST_DEGREE = int(np.searchsorted(C_MAJOR, 41))


@dataclass
class Note:
    meant: int
    frames: np.ndarray
    """Which of `frame_times` lie in its body, clear of the slides at its ends."""
    vibrato: bool


def phrase(seed: int, sloppy: bool) -> tuple[np.ndarray, list[Note]]:
    """Sixteen notes in C major, legato in fours, with vibrato on the long ones. A sloppy singer is
    up to 40 cents off each note, and scoops into each phrase."""
    rng = np.random.default_rng([SEED, seed])
    degree = int(np.searchsorted(C_MAJOR, (50, 57, 64, 69)[seed % 4]))
    line, wobble, level, spans, now = [], [], [], [], 0.0
    for n in range(16):
        degree = max(LOWEST_DEGREE, degree + int(rng.choice([-2, -1, -1, 1, 1, 2])))
        meant, seconds = int(C_MAJOR[degree]), float(rng.choice([0.2, 0.3, 0.5, 1.2]))
        rest = 0.2 if n % 4 == 0 else 0.0
        t = np.arange(round((rest + seconds) * 1000)) / 1000 - rest
        off, scoop, depth = rng.uniform(-0.4, 0.4), rng.uniform(0.5, 1.5), rng.uniform(0.3, 1.3)
        line.append(meant + sloppy * (off - bool(rest) * scoop * np.exp(-t.clip(0) / 0.04)))
        wobble.append(
            (seconds > 1)
            * depth
            * np.clip((t - 0.2) / 0.3, 0, 1)
            * np.sin(2 * np.pi * rng.uniform(5, 6.5) * t)
        )
        level.append(1.0 * (t >= 0))
        spans.append((meant, now + rest + (0.1 if rest else 0.05), now + rest + seconds - 0.05, seconds > 1))
        now += rest + seconds

    def per_sample(parts: list[np.ndarray], smoothing_ms: float) -> np.ndarray:
        smooth = gaussian_filter1d(np.concatenate(parts), smoothing_ms)
        return np.interp(np.arange(int(now * v.RATE)) * 1000 / v.RATE, np.arange(len(smooth)), smooth)

    # No singer holds a note dead still.
    wander = per_sample([rng.standard_normal(len(part)) for part in line], 25)
    pitch = per_sample(line, 15) + per_sample(wobble, 5) + 0.06 * wander / wander.std()
    x = v.sing_line("aeu"[seed % 3], pitch, per_sample(level, 8))
    times = m.frame_times(x, v.RATE)
    return x, [Note(meant, (times > start) & (times < end), vibrato) for meant, start, end, vibrato in spans]


def heard(y: np.ndarray, rate: int = v.RATE) -> np.ndarray:
    """MIDI pitch at `frame_times`; far below any note where unvoiced."""
    return 69 + 12 * np.log2((m.pitch(y, rate, 70) + 1e-3) / 440)


def _tune_line(system: System, seed: int) -> Rows:
    x, notes = phrase(seed, sloppy=True)
    sung, hard, natural = heard(x), heard(system.tune(x, v.RATE, True)), heard(system.tune(x, v.RATE, False))
    exact, _ = phrase(seed, sloppy=False)
    moved = np.abs(heard(system.tune(exact, v.RATE, False)) - heard(exact))
    for n, note in enumerate(notes):
        figures = {
            "hard.on_note_pct": 100 * float(np.mean(np.abs(hard[note.frames] - note.meant) < 0.25)),
            "natural.off_cents": 100 * min(2.0, abs(float(np.mean(natural[note.frames] - note.meant)))),
            "natural.harm_cents": 100 * min(2.0, float(np.percentile(moved[note.frames], 90))),
        }
        if note.vibrato:
            kept = np.std(natural[note.frames]) / np.std(sung[note.frames])
            figures["natural.vibrato_error_pct"] = 100 * min(1.0, abs(float(kept) - 1))
        yield f"line {seed} note {n}", figures


def _tune_clip(system: System, path: Path) -> Rows:
    x, rate, f0, _ = load(path)
    pitch = heard(system.tune(x, rate, True), rate)[f0 > 0]
    on_note = np.abs(pitch - np.rint(pitch)) < 0.25
    notes = np.rint(pitch[on_note])
    starts = np.flatnonzero(np.diff(notes, prepend=0))
    lengths, held = np.diff(starts, append=len(notes)) * m.HOP, notes[starts]
    flutters = np.sum((held[:-2] == held[2:]) & (lengths[1:-1] < 0.12))
    yield (
        path.stem,
        {
            "real.on_note_pct": 100 * float(on_note.mean()),
            "real.flutters_per_s": flutters / (len(pitch) * m.HOP),
        },
    )


def tune(system: System, voices: Path | None) -> Figures:
    """Correction to the chromatic scale: hard (Retune 0) and natural (its default)."""
    return averaged(_tune_line, system, list(range(8))) | averaged(
        _tune_clip, system, clips(voices, "singing")
    )


def _harmonise_line(system: System, seed: int) -> Rows:
    x, notes = phrase(seed, sloppy=True)
    for steps in (2, -5):
        pitch = heard(
            system.render(x, v.RATE, lead=0, v1_level=100, v1_steps=steps, scale="major", humanize=0)
        )
        for n, note in enumerate(notes):
            wanted = C_MAJOR[np.searchsorted(C_MAJOR, note.meant) + steps]
            right = abs(np.mean(pitch[note.frames]) - wanted) < 0.5
            yield f"line {seed} note {n} {steps:+} steps", {"right_note_pct": 100.0 * right}


def _choir(*steps: int) -> dict[str, float]:
    knobs = {f"v{n}_steps": step for n, step in enumerate(steps, 1)}
    return knobs | {f"v{n}_level": 100 for n in range(1, len(steps) + 1)} | {"humanize": 0}


def _harmonise_clip(system: System, path: Path) -> Rows:
    x, rate, f0, _ = load(path)
    alone = [m.mos(system.render(x, rate, lead=0, **_choir(steps)), rate) for steps in (-5, 5)]
    unvoiced = ~binary_dilation(m.pitch(x, rate) > 0, iterations=4)
    unvoiced = np.interp(np.arange(len(x)) / rate, m.frame_times(x, rate), unvoiced) == 1
    high = butter(4, 4000, "high", fs=rate, output="sos")
    before, after = (
        np.mean(sosfilt(high, s)[unvoiced] ** 2) for s in (x, system.render(x, rate, **_choir(-5, 4, 7, 12)))
    )
    yield path.stem, {"alone_mos": float(np.mean(alone)), "hiss_db": float(m.db(after / before))}


def _cost(system: System, path: Path) -> float:
    x, rate = soundfile.read(path)
    x, seconds = np.tile(x, 8), []
    for steps in 3 * [(), (-5, 4, 7, 12)]:
        system.render(x, rate, pitch=1, **_choir(*steps))
        seconds.append(system.seconds)
    return min(seconds[1::2]) / min(seconds[::2])


def harmony(system: System, voices: Path | None) -> Figures:
    """Harmony voices: their notes, their sound alone, their consonants together, and their cost."""
    figures = averaged(_harmonise_line, system, list(range(4))) | averaged(
        _harmonise_clip, system, clips(voices, "speech")
    )
    return figures | {"cost_x": _cost(system, path) for path in clips(voices, "singing")[:1]}
