"""Pitch correction and harmony on real amateurs, against the score that they were singing."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

import measures as m
from harness import Figures, Rows, averaged, clips
from systems import KEYS, MAJOR, Glottis, Knob, System


def heard(y: np.ndarray, rate: int) -> np.ndarray:
    """MIDI pitch at `frame_times`; far below any note where unvoiced."""
    return 69 + 12 * np.log2((m.pitch(y, rate, 70, 1000) + 1e-3) / 440)


def bodies(times: np.ndarray, sung: np.ndarray, score: np.ndarray) -> Iterator[tuple[np.ndarray, int]]:
    """Each note's voiced frames, clear of the slides at its ends, and the note that was written."""
    for start, end, written in score:
        body = (times > start + 0.2 * (end - start)) & (times < end - 0.15 * (end - start)) & (sung > 0)
        if body.sum() >= 12:
            yield body, int(written)


def _sing_song(system: System, path: Path) -> Rows:
    x, rate = soundfile.read(path)
    sung = heard(x, rate)
    sung_notes = list(bodies(m.frame_times(x, rate), sung, np.loadtxt(path.with_suffix(".txt"))))
    # With no accompaniment a singer picks a key of their own, often between two.
    offset = float(np.median([np.median(sung[body]) - written for body, written in sung_notes]))
    tonic = next(key for key in range(12) if all((written - key) % 12 in MAJOR for _, written in sung_notes))
    key, reference = (tonic + round(offset)) % 12, round(440 * 2 ** ((offset - round(offset)) / 12), 1)

    def tuned(hard: bool, key: int | None) -> np.ndarray:
        return heard(system.tune(x, rate, hard, key, reference), rate)

    lines = {
        "hard": tuned(True, key),
        "natural": tuned(False, key),
        "chromatic.hard": tuned(True, None),
        "chromatic.natural": tuned(False, None),
    }
    if isinstance(system, Glottis):
        third: dict[str, Knob] = {"lead": 0, "v1_level": 100, "v1_steps": 2, "humanize": 0, "scale": "major"}
        lines["third"] = heard(system.render(x, rate, key=KEYS[key], reference=reference, **third), rate)
        try:
            lines["found"] = heard(system.render(x, rate, tune=100, retune=0, key="auto"), rate)
        except SystemExit:
            lines["found"] = np.zeros(len(sung))

    for n, (body, written) in enumerate(sung_notes):
        meant = written + offset
        error = {name: line[body] - meant for name, line in (lines | {"sung": sung}).items()}
        centre = {name: abs(float(np.median(frames))) for name, frames in error.items()}
        figures = {"hard.on_note_pct": 100 * float(np.mean(np.abs(error["hard"]) < 0.25))}
        if centre["sung"] < 0.5:
            figures["natural.off_cents"] = 100 * min(1.0, centre["natural"])
        if centre["sung"] < 0.35:
            figures |= {
                f"{name}.spoiled_pct": 100.0 * (centre[name] > 0.5)
                for name in lines
                if name.startswith("chromatic")
            }
        if "third" in lines:
            interval = (MAJOR[(MAJOR.index((written - tonic) % 12) + 2) % 7] - written + tonic) % 12
            figures["harmony.right_pct"] = 100 * float(
                np.mean(np.abs(error["third"] - error["sung"] - interval) < 0.4)
            )
            # The reference that it finds may differ a little from the median that we took.
            figures["found_key.on_note_pct"] = 100 * float(np.mean(np.abs(error["found"]) < 0.35))
        yield f"{path.stem} note {n}", figures


def songs(system: System, voices: Path) -> Figures:
    """Tune, a third above and `--key=auto`, note by note."""
    return averaged(_sing_song, system, clips(voices, "songs"))


def _transcribe_song(system: System, path: Path) -> Rows:
    if not isinstance(system, Glottis):
        raise SystemExit("only Glottis lists notes")
    x, rate = soundfile.read(path)
    times, sung, score = m.frame_times(x, rate), heard(x, rate), np.loadtxt(path.with_suffix(".txt"))
    listed, keys = system.notes(x, rate), np.zeros(len(times))
    for start, end, key, _ in listed:
        keys[(times >= start) & (times < end)] = key
    played, tuned = heard(system.play_back(x, rate), rate), heard(system.tune(x, rate, False), rate)
    apart = 100 * np.abs(played - tuned)[(played > 0) & (tuned > 0)]
    yield (
        path.stem,
        {
            "listed_x": len(listed) / len(score),
            "playback.median_cents": float(np.median(apart)),
            "playback.as_tune_pct": 100 * float(np.mean(apart < 25)),
        },
    )
    for n, (body, _) in enumerate(bodies(times, sung, score)):
        centre = float(np.median(sung[body]))
        if abs(centre - round(centre)) < 0.35:
            yield (
                f"{path.stem} note {n}",
                {
                    "found_pct": 100.0 * float(np.mean(keys[body] == round(centre)) > 0.5),
                    "playback.off_cents": 100 * min(1.0, abs(float(np.median(played[body])) - round(centre))),
                    "tuned.off_cents": 100 * min(1.0, abs(float(np.median(tuned[body])) - round(centre))),
                },
            )


def notes(system: System, voices: Path) -> Figures:
    """`glottis notes` against what was sung, and its MIDI file at Expression 100 against Tune."""
    return averaged(_transcribe_song, system, clips(voices, "songs"))
