"""The basic suites. Each takes a system and the voices folder, and returns named figures."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import soundfile

import measures as m
import vowels as v
from harness import Figures, Rows, averaged, clips, load
from systems import Knob, RubberBand, Signalsmith, System

SHIFTS = (-12, -5, 5, 12)


def _shift_clip(system: System, path: Path) -> Rows:
    x, rate, f0, _ = load(path)
    for semitones in SHIFTS:
        y, ratio, kind = system.render(x, rate, pitch=semitones), 2 ** (semitones / 12), path.parent.name
        figures = {
            f"{kind}.in_tune_pct": 100 * float(np.mean(m.cents_off(y, rate, f0, ratio) < 50)),
            f"{kind}.envelope_db": m.envelope_error(x, y, rate, f0, ratio),
            f"{kind}.level_db": m.level_error(x, y, rate),
        }
        if kind == "speech":
            figures[f"speech.mos_{abs(semitones)}st"] = m.mos(y, rate)
        yield f"{path.stem} {semitones:+}", figures


def shift(system: System, voices: Path) -> Figures:
    """Real speech and singing moved by -12, -5, +5 and +12 semitones."""
    return averaged(_shift_clip, system, clips(voices, "speech", "singing"))


def _shift_vowel(system: System, case: tuple[str, float]) -> Rows:
    vowel, f0 = case
    steady, wobbly = v.sing(vowel, f0), v.sing(vowel, f0, vibrato=0.5)
    for semitones in SHIFTS:
        new = f0 * 2 ** (semitones / 12)
        power, clean = m.steady_harmonics(system.render(steady, v.RATE, pitch=semitones), v.RATE, new)
        truths = v.harmonics(vowel, new, v.Pulse()), v.same_pulse_harmonics(vowel, f0, new)
        error = min(m.harmonic_error(power, t, new) for t in truths)
        # Past 15 dB the note is not the one asked for, however clean it is.
        figures = {"harmonic_db": min(error, 15.0), "clean_db": clean if error < 15 else 0.0}
        if vowel == "a":
            figures["lag_ms"] = abs(
                m.vibrato_lag_ms(system.render(wobbly, v.RATE, pitch=semitones), v.RATE, new)
            )
        yield f"/{vowel}/ {f0} Hz {semitones:+}", figures


def truth(system: System, voices: Path | None) -> Figures:
    """Synthetic vowels, shifted, against the same vowel synthesised at the new pitch."""
    return averaged(
        _shift_vowel, system, [(vowel, f0) for vowel in "aiu" for f0 in (91.7, 131.3, 221.9, 351.1)]
    )


def _edit_clip(system: System, path: Path) -> Rows:
    x, rate, f0, own_mos = load(path)
    before = np.array(m.timbre(x, rate, f0))
    for knob, by in v.EDITS:
        y = system.render(x, rate, **{knob: by})
        h1_h2, brightness = (np.array(m.timbre(y, rate, f0)) - before) * np.sign(by - 1)
        moved = {"oq": h1_h2, "sq": brightness, "rq": -brightness}[knob]
        figures = {
            f"{knob}.real_moved_db": moved,
            f"{knob}.real_right_way_pct": 100.0 * (moved > 1),
            "real_in_tune_pct": 100 * float(np.mean(m.cents_off(y, rate, f0, 1) < 50)),
            "real_level_db": m.level_error(x, y, rate),
        }
        if path.parent.name == "speech":
            figures["real_mos_loss"] = own_mos - m.mos(y, rate)
        yield f"{path.stem} {knob} x{by}", figures


def timbre(system: System, voices: Path) -> Figures:
    """The voice-quality knobs on real voices."""
    return averaged(_edit_clip, system, clips(voices, "speech", "singing"))


def _colour_clip(system: System, path: Path) -> Rows:
    x, rate, f0, own_mos = load(path)
    _, brightness = m.timbre(x, rate, f0)
    for preset in ("belt", "pressed", "breathy"):
        y = system.render(x, rate, preset=preset, breath=0)
        figures = {
            "mos_loss": own_mos - m.mos(y, rate),
            "moved_db": abs(m.timbre(y, rate, f0)[1] - brightness),
        }
        figures["loudness_db"] = abs(float(m.db(np.var(y) / np.var(x))))
        if preset == "belt":
            figures["pause_hiss_db"] = m.pause_hiss(x, y, rate)
        yield f"{path.stem} {preset}", figures


def presets(system: System, voices: Path) -> Figures:
    """The knobs as far as people turn them: Belt, Pressed, and Breathy without its air, on real speech."""
    return averaged(_colour_clip, system, clips(voices, "speech"))


def _resize_clip(system: System, path: Path) -> Rows:
    x, rate, f0, own_mos = load(path)
    sign = 1 if "_m_" in path.stem else -1
    alone, swapped = (
        system.render(x, rate, pitch=sign * pitch, formant=sign * formant)
        for pitch, formant in ((0, 2), (8, 2.5))
    )
    ceiling = 5000 if sign > 0 else 5500
    moved = np.nanmedian(
        m.formants(alone, rate, f0, ceiling * 2 ** (sign / 6)) - m.formants(x, rate, f0, ceiling), axis=0
    )
    yield (
        path.stem,
        {
            "alone.f1_moved_pct": 50 * sign * moved[0],
            "alone.f2_moved_pct": 50 * sign * moved[1],
            "alone.mos_loss": own_mos - m.mos(alone, rate),
            "swap.mos_loss": own_mos - m.mos(swapped, rate),
            "swap.in_tune_pct": 100
            * float(np.mean(m.cents_off(swapped, rate, f0, 2 ** (sign * 8 / 12)) < 50)),
        },
    )


def formant(system: System, voices: Path) -> Figures:
    """Men made smaller and women larger: by Formant alone, and with the pitch of the other sex."""
    return averaged(_resize_clip, system, clips(voices, "speech"))


def _mark_clip(system: System, path: Path) -> Rows:
    x, rate = soundfile.read(path)
    for sign in (1, -1):
        found, spread = m.closure_score(system.marks(sign * x, rate), np.loadtxt(path.with_suffix(".txt")))
        yield f"{path.stem} polarity {sign:+}", {"identified_pct": found, "spread_ms": spread}


def marks(system: System, voices: Path) -> Figures:
    """Glottal closures against laryngograph-derived references, in both polarities."""
    return averaged(_mark_clip, system, clips(voices, "closures"))


def speed(system: System, voices: Path) -> Figures:
    """CPU time for the 48 kHz speech clips at +5 semitones, beside two peers in the same run."""
    x = np.concatenate([x for x, rate in map(soundfile.read, clips(voices, "speech")) if rate == 48_000])
    knobs = {"formant": 2, "oq": 1.3, "rq": 2}
    jobs: list[tuple[System, Mapping[str, Knob]]] = [
        (system, {}),
        (system, knobs),
        (system, {"preset": "choir"}),
        (Signalsmith(), {}),
        (RubberBand(), {}),
    ]

    def seconds(each: System, flags: Mapping[str, Knob]) -> float:
        each.render(x, 48_000, pitch=5, **flags)
        return each.seconds

    plain, shaped, choir, signalsmith, rubberband = np.median(
        [[seconds(*job) for job in jobs] for _ in range(3)], axis=0
    )
    return {
        "x_real_time": len(x) / 48_000 / plain,
        "x_signalsmith": signalsmith / plain,
        "x_rubberband": rubberband / plain,
        "knobs.x_signalsmith": signalsmith / shaped,
        "choir.x_signalsmith": signalsmith / choir,
    }
