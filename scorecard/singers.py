"""A preset's change to a take, against the singer's own change in a second take of the phrase."""

from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from scipy.signal import get_window, resample_poly

import measures as m
from harness import DETAIL, Figures, Rows, averaged, clips, load
from systems import System

EDGES_HZ = (0, 1000, 2000, 4000, 8000, 14_000)
CYCLES = 10
COLUMNS = "H1-H2 | 1-2, 2-4, 4-8, 8-14 kHz over 0-1 kHz | each of the five bands over its noise"
# A preset, the take that it is given, and the take that it should sound like.
CHANGES = (("breathy", "straight", "breathy"), ("belt", "straight", "belt"), ("firm", "breathy", "straight"))


def steady_moments(x: np.ndarray, rate: int) -> list[np.ndarray]:
    """For each steady 120 ms, sample positions that even out CYCLES cycles, lest vibrato pass for noise."""
    track = parselmouth.Sound(resample_poly(x, 1, 6), rate / 6).to_pitch_ac(
        m.HOP, pitch_floor=100, pitch_ceiling=900
    )
    times, f0, moments = track.xs(), track.selected_array["frequency"], []
    for n in range(12, len(times) - 12, 8):
        near = f0[n - 12 : n + 13]
        if near.min() > 0 and near.max() < 1.07 * near.min():
            fine = np.linspace(times[n - 12], times[n + 12], 401)
            cycles = np.cumsum(np.interp(fine, times[n - 12 : n + 13], near)) * (fine[1] - fine[0])
            even = np.linspace(-CYCLES / 2, CYCLES / 2, CYCLES * int(rate / f0[n]), endpoint=False)
            moments.append(rate * np.interp(even, cycles - cycles[200], fine))
    return moments


def layers(x: np.ndarray, rate: int, moments: list[np.ndarray]) -> np.ndarray:
    """The medians of COLUMNS over the loud moments, in dB. Noise is read between the harmonics."""
    fine, rows = resample_poly(x, 8, 1), []
    for at in moments:
        whole, part = np.divmod(8 * at, 1)
        frame = (1 - part) * fine[whole.astype(int)] + part * fine[whole.astype(int) + 1]
        power = np.abs(np.fft.rfft(frame * get_window("hann", len(frame))) / len(frame)) ** 2
        hz = CYCLES * rate / (at[-1] - at[0])
        count = int(EDGES_HZ[-1] / hz)
        around = power[CYCLES // 2 :][: count * CYCLES].reshape(count, CYCLES)
        total, noise = around.sum(axis=1), CYCLES * around[:, [0, 1, 2, -2, -1]].mean(axis=1)
        band = np.searchsorted(EDGES_HZ, hz * np.arange(1, count + 1)) - 1
        rows.append(np.r_[total[:2], np.bincount(band, total), np.bincount(band, noise)])
    level = m.db(np.array(rows))
    level = level[level[:, 2] > np.percentile(level[:, 2], 90) - 15]
    return np.median(
        np.c_[level[:, 0] - level[:, 1], level[:, 3:7] - level[:, 2:3], level[:, 2:7] - level[:, 7:]], axis=0
    )


def _render(system: System, x: np.ndarray, rate: int, preset: str) -> np.ndarray:
    """Pressed stands in for Firm in a build that has none."""
    try:
        return system.render(x, rate, preset=preset)
    except SystemExit:
        if preset != "firm":
            raise
        return system.render(x, rate, preset="pressed")


def _speech_clip(system: System, path: Path) -> Rows:
    x, rate, _, own_mos = load(path)
    yield (
        path.stem,
        {
            f"{preset}.mos_loss": own_mos - m.mos(_render(system, x, rate, preset), rate)
            for preset in ("breathy", "firm")
        },
    )


def singers(system: System, voices: Path) -> Figures:
    """The median change that each preset makes, less the singers' own, as an RMS over COLUMNS."""
    takes, figures = {}, {}
    for path in clips(voices, "phonation"):
        x, rate = soundfile.read(path)
        moments = steady_moments(x, rate)
        takes[path.stem] = x, rate, moments, layers(x, rate, moments)
    for preset, given, wanted in CHANGES:
        ours, theirs = [], []
        for name, (x, rate, moments, before) in takes.items():
            if f"_{given}_" in name and (other := takes.get(name.replace(given, wanted))):
                ours.append(layers(_render(system, x, rate, preset), rate, moments) - before)
                theirs.append(other[3] - before)
        if ours:
            made, sung = np.median(ours, axis=0), np.median(theirs, axis=0)
            figures[f"{preset}.error_db"] = float(np.sqrt(np.mean((made - sung) ** 2)))
            if DETAIL:
                print(
                    f"{preset}: {COLUMNS}\n  singers",
                    *(f"{it:6.1f}" for it in sung),
                    "\n  preset ",
                    *(f"{it:6.1f}" for it in made),
                )
    return figures | averaged(_speech_clip, system, clips(voices, "speech"))
