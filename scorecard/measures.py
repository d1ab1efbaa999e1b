"""Measurements on audio. Nothing here knows which system made it.

Packages that only the recordings need are imported where they are used, so the light install can lack them.
"""

import contextlib
import functools
import io
from typing import Any

import numpy as np
import parselmouth
from scipy.ndimage import maximum_filter1d
from scipy.signal import butter, fftconvolve, get_window, resample_poly, sosfilt

HOP = 0.005


def db(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(power + 1e-20)


def frame_times(x: np.ndarray, rate: int) -> np.ndarray:
    return np.arange(0.05, len(x) / rate - 0.05, HOP)


def pitch(x: np.ndarray, rate: int, low: float = 55, high: float = 1400) -> np.ndarray:
    """Praat's autocorrelation pitch at `frame_times`; 0 where unvoiced."""
    track = parselmouth.Sound(x, rate).to_pitch_ac(HOP, pitch_floor=low, pitch_ceiling=high)
    return np.nan_to_num([track.get_value_at_time(t) for t in frame_times(x, rate)])


def sure_pitch(x: np.ndarray, rate: int) -> np.ndarray:
    """The pitch where Praat and WORLD's Harvest agree within 30 cents, 10 ms inside each run."""
    import pyworld

    praat = pitch(x, rate)
    harvest, times = pyworld.harvest(x, rate, 55, 1400, 1000 * HOP)
    harvest = np.interp(frame_times(x, rate), times, harvest)
    agree = (praat > 0) & (np.abs(1200 * np.log2((harvest + 1e-9) / (praat + 1e-9))) < 30)
    return np.where(np.convolve(agree, np.ones(5), "same") == 5, praat, 0.0)


def cents_off(y: np.ndarray, rate: int, f0: np.ndarray, ratio: float) -> np.ndarray:
    """Error of each sure frame; the search range covers the old pitch too, so a no-op shows."""
    sure = f0 > 0
    low = max(25.0, 0.8 * f0[sure].min() * min(ratio, 1))
    heard = pitch(y, rate, low, 1.3 * f0[sure].max() * max(ratio, 1))
    return np.abs(1200 * np.log2((heard[sure] + 1e-9) / (f0[sure] * ratio)))


def envelope_error(x: np.ndarray, y: np.ndarray, rate: int, f0: np.ndarray, ratio: float) -> float:
    """RMS dB between spectral envelopes, level removed, mel-spaced from the higher pitch to 8 kHz.

    Both are smoothed over the wider harmonic spacing, which is all that both can carry.
    """
    sure = np.flatnonzero(f0 > 0)[::2]
    times, spacing = frame_times(x, rate)[sure], f0[sure] * max(ratio, 1)
    errors = []
    for t, hz in zip(times, spacing):
        half = int(max(0.02, 3 * max(ratio, 1 / ratio) / hz) * rate)
        centres = 700 * (np.geomspace(1 + hz / 700, 1 + min(8000, 0.45 * rate) / 700, 40) - 1)
        bands = []
        for signal in (x, y):
            frame = signal[max(0, int(t * rate) - half) : int(t * rate) + half]
            power = np.abs(np.fft.rfft(frame * np.hanning(len(frame)), 16_384)) ** 2
            twice = np.cumsum(np.cumsum(power[::-1].astype(np.longdouble)))[::-1]
            at, step = np.rint(centres * 16_384 / rate).astype(int), int(hz * 16_384 / rate)
            low, high = np.maximum(at - step, 0), np.minimum(at + step, len(twice) - 1)
            bands.append(db(np.abs(twice[low] - 2 * twice[at] + twice[high]).astype(float)))
        errors.append(np.std(bands[1] - bands[0]))
    return float(np.mean(errors))


def formants(x: np.ndarray, rate: int, f0: np.ndarray, ceiling: float) -> np.ndarray:
    """Praat's first two formants in semitones, a row for every fourth sure frame."""
    track = parselmouth.Sound(x, rate).to_formant_burg(maximum_formant=ceiling)
    return 12 * np.log2(
        [[track.get_value_at_time(n, t) for n in (1, 2)] for t in frame_times(x, rate)[f0 > 0][::4]]
    )


def level_error(x: np.ndarray, y: np.ndarray, rate: int) -> float:
    """RMS dB between 40 ms level contours, over frames within 35 dB of the loudest."""
    window = np.hanning(int(0.08 * rate))
    frames = np.lib.stride_tricks.sliding_window_view
    a, b = (db(frames(s**2, len(window))[:: rate // 100] @ window) for s in (x, y))
    return float(np.sqrt(np.mean((b - a)[a > a.max() - 35] ** 2)))


def pause_hiss(x: np.ndarray, y: np.ndarray, rate: int) -> float:
    """The rise above 3 kHz, in dB, in the worst twentieth of the pauses. A pause is 50 ms from speech."""
    window = np.hanning(int(0.04 * rate))

    def level(s: np.ndarray, above: float) -> np.ndarray:
        return db(
            np.abs(
                fftconvolve(sosfilt(butter(4, above, "high", fs=rate, output="sos"), s) ** 2, window, "same")
            )
        )[:: rate // 200]

    speech = maximum_filter1d(level(x, 150), 21)
    pauses = speech < speech.max() - 35
    return float(np.percentile((level(y, 3000) - level(x, 3000))[pauses], 95)) if pauses.sum() > 20 else 0.0


@functools.cache
def _mos_model() -> Any:
    import distillmos

    with contextlib.redirect_stdout(io.StringIO()):
        return distillmos.ConvTransformerSQAModel().eval()


def mos(x: np.ndarray, rate: int) -> float:
    """Distill-MOS: a model's estimate of listeners' 1-5 rating. Trained on speech; hears to 8 kHz."""
    import torch

    with torch.no_grad():
        return _mos_model()(torch.tensor(resample_poly(x, 16_000, rate)).float()[None]).item()


def steady_harmonics(y: np.ndarray, rate: int, f0: float) -> tuple[np.ndarray, float]:
    """Power of each harmonic of a held note, and dB of harmonics over all else in 20-8000 Hz."""
    frame = y[int(0.35 * rate) : int(0.95 * rate)]
    power = np.abs(np.fft.rfft(frame * get_window("blackmanharris", len(frame)), 65_536)) ** 2
    hz = np.fft.rfftfreq(65_536, 1 / rate)
    number = np.rint(hz / f0).astype(int)
    on = (np.abs(hz - number * f0) < 8) & (number > 0)
    band = (hz > 20) & (hz < 8000)
    clean = db(power[on & band].sum()) - db(power[~on & band].sum())
    return np.bincount(number[on], power[on])[1:], min(60.0, float(clean))


def harmonic_error(power: np.ndarray, truth: np.ndarray, f0: float) -> float:
    """Mel-weighted RMS dB between measured and true harmonics below 5 kHz, level removed."""
    count = int(5000 / f0)
    weight = 1 / (700 + f0 * np.arange(1, count + 1))
    error = db(power[:count]) - db(np.abs(truth[:count]) ** 2)
    return float(np.sqrt(np.average((error - np.average(error, weights=weight)) ** 2, weights=weight)))


def timbre(x: np.ndarray, rate: int, f0: np.ndarray) -> tuple[float, float]:
    """Median H1-H2, and median level of 2-5 kHz over 0-1 kHz, in dB over the sure frames."""
    rows, hz = [], np.fft.rfftfreq(16_384, 1 / rate)
    for t, f in zip(frame_times(x, rate)[f0 > 0][::4], f0[f0 > 0][::4]):
        frame = x[max(0, int((t - 3 / f) * rate)) : int((t + 3 / f) * rate)]
        power = np.abs(np.fft.rfft(frame * np.hanning(len(frame)), 16_384)) ** 2
        h1, h2 = (power[np.abs(hz - k * f) < 0.3 * f].sum() for k in (1, 2))
        rows.append((h1 / h2, power[(hz > 2000) & (hz < 5000)].sum() / power[hz < 1000].sum()))
    h1_h2, brightness = np.median(db(np.array(rows)), axis=0)
    return float(h1_h2), float(brightness)


def vibrato_lag_ms(y: np.ndarray, rate: int, f0: float) -> float:
    """How late a 5 Hz vibrato arrives, after the system's reported latency was removed."""
    t, heard = frame_times(y, rate), pitch(y, rate, 0.7 * f0, 1.4 * f0)
    use = (t > 0.3) & (t < 1.0) & (heard > 0)
    if use.sum() < 50:
        return float("nan")
    basis = np.c_[np.sin(10 * np.pi * t[use]), np.cos(10 * np.pi * t[use]), np.ones(use.sum())]
    sine, cosine, _ = np.linalg.lstsq(basis, np.log(heard[use]), rcond=None)[0]
    return float(-1000 * np.arctan2(cosine, sine) / (10 * np.pi))


def closure_score(found: np.ndarray, truth: np.ndarray) -> tuple[float, float]:
    """Naylor's measures: % of larynx cycles holding exactly one mark, and timing spread in ms."""
    gaps = np.diff(truth)
    inner = np.flatnonzero((gaps[:-1] < 0.02) & (gaps[1:] < 0.02)) + 1
    first = np.searchsorted(found, truth[inner] - gaps[inner - 1] / 2)
    single = np.searchsorted(found, truth[inner] + gaps[inner] / 2) - first == 1
    if not single.any():
        return 0.0, float("nan")
    return 100 * float(single.mean()), 1000 * float(np.std(found[first[single]] - truth[inner][single]))
