"""Voices as users bring them: children, basses, creak, home microphones, noise and real rooms."""

from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import butter, fftconvolve, resample_poly, sosfilt, sosfiltfilt

import measures as m
from harness import Figures, Rows, averaged, clips, load, study
from systems import System

# How far the direct sound is over the room's, in dB.
DIRECT_DB = {"empty_bedroom": 6, "living_room": 0}


def in_room(x: np.ndarray, rate: int, rooms: Path, room: str) -> np.ndarray:
    response, own_rate = soundfile.read(rooms / f"{room}.flac")
    response = resample_poly(response, rate, own_rate)
    tail = response[np.argmax(np.abs(response)) :]
    tail[: int(0.0025 * rate)] = 0
    wet = fftconvolve(x, tail)[: len(x)]
    return x + wet * x.std() / wet.std() * 10 ** (-DIRECT_DB[room] / 20)


def thump(x: np.ndarray, y: np.ndarray, rate: int, lowest_hz: float) -> float:
    """The worst 30 ms of sound added under half the lowest pitch, in dB against the voice's loud parts."""
    low, window = butter(6, lowest_hz / 2, fs=rate, output="sos"), np.hanning(int(0.06 * rate))
    own, before, after = (
        fftconvolve(s**2, window, "same") for s in (x, sosfiltfilt(low, x), sosfiltfilt(low, y))
    )
    return max(-60.0, float(m.db(max((after - 2 * before).max(), 0) / np.percentile(own, 90))))


def _field_clip(system: System, case: tuple[Path, str]) -> Rows:
    path, room = case
    x, rate = soundfile.read(path)
    x, rate, f0, own_mos = study(in_room(x, rate, path.parent.parent / "rooms", room) if room else x, rate)
    for semitones in (-6, 6):
        y, ratio = system.render(x, rate, pitch=semitones), 2 ** (semitones / 12)
        figures = {
            "in_tune_pct": 100 * float(np.mean(m.cents_off(y, rate, f0, ratio) < 50)),
            "level_db": m.level_error(x, y, rate),
            "thump_db": thump(x, y, rate, np.percentile(f0[f0 > 0], 5) * min(ratio, 1)),
        }
        if "speech" in (path.parent.name, path.stem.split("_")[0]):
            figures["mos_loss"] = own_mos - m.mos(y, rate)
        yield f"{path.stem} {room} {semitones:+}", figures


def field(system: System, voices: Path) -> Figures:
    """The field clips, and every other clean clip in a room, moved by -6 and +6 semitones."""
    rooms = list(DIRECT_DB)
    indoors = [
        (path, rooms[n % len(rooms)]) for n, path in enumerate(clips(voices, "speech", "singing")[::2])
    ]
    return averaged(_field_clip, system, [(path, "") for path in clips(voices, "field")] + indoors)


def _thin_clip(system: System, path: Path) -> Rows:
    x, rate, f0, _ = load(path)
    bands = {
        "phone": butter(4, (300, 3400), "band", fs=rate, output="sos"),
        "cut": butter(4, 1.6 * np.median(f0[f0 > 0]), "high", fs=rate, output="sos"),
    }
    for name, band in bands.items():
        share = 100 * float(
            np.mean(
                m.cents_off(system.render(sosfilt(band, x), rate, pitch=-5), rate, f0, 2 ** (-5 / 12)) < 50
            )
        )
        yield f"{path.stem} {name}", {f"{name}.in_tune_pct": share, "spoiled_takes_pct": 100.0 * (share < 80)}


def thin(system: System, voices: Path) -> Figures:
    """Voices whose lowest harmonics are gone, in a call or under a mix's low cut, moved by -5 semitones."""
    return averaged(_thin_clip, system, clips(voices, "speech", "singing", "field"))
