"""Vowels with a known answer: a Liljencrants-Fant glottal source through fixed formants."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

RATE = 48_000
FORMANTS = {
    "a": [(730, 90), (1150, 100), (2500, 130)],
    "e": [(480, 70), (1850, 100), (2550, 140)],
    "i": [(310, 65), (2250, 100), (2950, 160)],
    "u": [(340, 70), (870, 90), (2350, 130)],
}
# A uniform tube's resonances, continued well past the audio band so that the top does not droop.
UPPER_FORMANTS = [(f, 0.07 * f) for f in range(3500, 80_000, 1000)]
# A knob, and the factor on it.
EDITS = (("oq", 0.7), ("oq", 1.3), ("sq", 0.6), ("sq", 1.6), ("rq", 0.4), ("rq", 2.5))


@dataclass(frozen=True)
class Pulse:
    """Glottal phases as fractions of the period. The three edits follow Cabral and Oliveira."""

    opening: float = 0.40
    closing: float = 0.18
    returning: float = 0.015

    def scaled(self, knob: str, by: float) -> "Pulse":
        both = self.opening + self.closing
        if knob == "oq":
            return type(self)(self.opening * by, self.closing * by, self.returning * by)
        if knob == "sq":
            closing = both / (1 + by * self.opening / self.closing)
            return replace(self, opening=both - closing, closing=closing)
        rest = (both + self.returning * (1 - by)) / both
        return type(self)(self.opening * rest, self.closing * rest, self.returning * by)

    def spectrum(self) -> np.ndarray:
        """Fourier coefficients of one period of the flow derivative."""
        t = np.arange(32_768) / 32_768
        te, ta, w = self.opening + self.closing, self.returning, np.pi / self.opening
        eps = brentq(lambda e: e * ta - 1 + np.exp(-e * (1 - te)), 1, 2 / ta)
        tail = -(np.exp(-eps * (t[t >= te] - te)) - np.exp(-eps * (1 - te))) / (eps * ta)

        def cycle(alpha: float) -> np.ndarray:
            rise = t[t < te]
            return np.r_[-np.exp(alpha * (rise - te)) * np.sin(w * rise) / np.sin(w * te), tail]

        return np.fft.rfft(cycle(brentq(lambda a: cycle(a).sum(), -50, 200)))


class Rosenberg(Pulse):
    """Another family of pulse: a raised cosine and a quarter cosine, rounded by a low-pass."""

    def spectrum(self) -> np.ndarray:
        t = np.arange(32_768) / 32_768
        falling = np.cos(np.pi / 2 * ((t - self.opening) / self.closing).clip(0, 1))
        flow = np.fft.rfft(np.where(t < self.opening, 0.5 - 0.5 * np.cos(np.pi * t / self.opening), falling))
        s = 2j * np.pi * np.arange(len(flow))
        return flow * s / (1 + s * self.returning)


def resonance(hz: np.ndarray, centre: float, width: float) -> np.ndarray:
    pole = -width / 2 + 1j * centre
    return abs(pole) ** 2 / ((1j * hz - pole) * (1j * hz - pole.conjugate()))


def tract(vowel: str, hz: np.ndarray) -> np.ndarray:
    response = np.ones(len(hz), complex)
    for centre, width in FORMANTS[vowel] + UPPER_FORMANTS:
        response *= resonance(hz, centre, width)
    return response


def harmonics(vowel: str, f0: float, pulse: Pulse, formant: float = 1.0) -> np.ndarray:
    k = np.arange(1, int(20_000 / f0))
    return pulse.spectrum()[k] * tract(vowel, k * f0 / formant)


def same_pulse_harmonics(vowel: str, f0: float, new_f0: float) -> np.ndarray:
    """Magnitudes at a new pitch if the pulse kept its spectrum instead of its proportions."""
    hz = np.arange(1, int(20_000 / new_f0)) * new_f0
    source = np.abs(Pulse().spectrum()[1:])
    return np.interp(hz, np.arange(1, len(source) + 1) * f0, source) * np.abs(tract(vowel, hz))


def sing(vowel: str, f0: float, pulse: Pulse = Pulse(), vibrato: float = 0.0) -> np.ndarray:
    """1.2 s of the vowel over a noise floor 70 dB down; `vibrato` is semitones at 5 Hz."""
    t = np.arange(int(1.2 * RATE)) / RATE
    phase = 2 * np.pi * np.cumsum(f0 * 2 ** (vibrato * np.sin(2 * np.pi * 5 * t) / 12)) / RATE
    turn, x = np.exp(1j * phase), np.zeros(len(t), complex)
    for amplitude in harmonics(vowel, f0, pulse)[::-1]:
        x = (x + amplitude) * turn
    voice = 0.08 * x.real / x.real.std() * np.clip(np.minimum(t - 0.05, 1.15 - t) / 0.02, 0, 1)
    return voice + 0.08 * 10 ** (-70 / 20) * np.random.default_rng(1).standard_normal(len(t))


def sing_line(vowel: str, notes: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The vowel on a line of MIDI pitches and levels, one of each for every sample."""
    hz, grid = 440 * 2 ** ((notes - 69) / 12), np.arange(0.0, 16_000, 5)
    phase, response, source = 2 * np.pi * np.cumsum(hz) / RATE, tract(vowel, grid), Pulse().spectrum()
    x = np.zeros(len(hz), complex)
    for k in range(1, int(8000 / hz.max())):
        x += source[k] * np.interp(k * hz, grid, response) * np.exp(1j * k * phase)
    return 0.08 * level * x.real / x.real.std() + 0.08 * 10 ** (-60 / 20) * np.random.default_rng(
        1
    ).standard_normal(len(hz))
