"""Glottis and its peers behind one interface. Every output is time-aligned with its input."""

import os
import resource
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
from parselmouth.praat import call
from scipy.signal import resample, resample_poly

KEYS = "c c# d d# e f f# g g# a a# b".split()
MAJOR = (0, 2, 4, 5, 7, 9, 11)
CACHE = Path(os.environ.get("SCORECARD_CACHE", "target/scorecard"))

Knob = float | str


class System:
    """Each system overrides what it can do."""

    seconds = 0.0
    """The CPU time of the last call, where it is measured."""

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        raise self._cannot("shift a voice")

    def tune(
        self, x: np.ndarray, rate: int, hard: bool, key: int | None = None, reference: float = 440
    ) -> np.ndarray:
        raise self._cannot("correct pitch")

    def marks(self, x: np.ndarray, rate: int) -> np.ndarray:
        raise self._cannot("mark closures")

    def _semitones(self, knobs: dict[str, Knob], *names: str) -> list[float]:
        """The named knobs, which are all that this system has."""
        if others := knobs.keys() - names:
            raise self._cannot(f"set {', '.join(sorted(others))}")
        return [float(knobs.get(name, 0)) for name in names]

    def _cannot(self, what: str) -> SystemExit:
        return SystemExit(f"{type(self).__name__} cannot {what}")


class Glottis(System):
    def __init__(self, binary: str, args: str) -> None:
        self.binary, self.args = binary, shlex.split(args)

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in knobs.items()]
        with tempfile.TemporaryDirectory() as folder:
            self._run("render", x, rate, folder, f"{folder}/out.wav", *flags, *self.args)
            y, out_rate = soundfile.read(f"{folder}/out.wav")
        if (len(y), out_rate) != (len(x), rate) or not np.isfinite(y).all():
            raise SystemExit("render must keep the input's length and rate, and stay finite")
        return y

    def tune(
        self, x: np.ndarray, rate: int, hard: bool, key: int | None = None, reference: float = 440
    ) -> np.ndarray:
        knobs: dict[str, Knob] = {} if key is None else {"key": KEYS[key], "scale": "major"}
        if hard:
            knobs["retune"] = 0
        return self.render(x, rate, tune=100, reference=reference, **knobs)

    def marks(self, x: np.ndarray, rate: int) -> np.ndarray:
        with tempfile.TemporaryDirectory() as folder:
            rows = self._run("marks", x, rate, folder, *self.args).splitlines()[1:]
        return np.array([float(row.split(",")[0]) for row in rows])

    def notes(self, x: np.ndarray, rate: int) -> np.ndarray:
        """A row for each note: its start, its end, its MIDI note and its cents."""
        with tempfile.TemporaryDirectory() as folder:
            rows = self._run("notes", x, rate, folder).splitlines()[1:]
        return np.array([row.split(",") for row in rows], float).reshape(-1, 4)

    def play_back(self, x: np.ndarray, rate: int) -> np.ndarray:
        """The take under its own notes, with all of its expression."""
        with tempfile.TemporaryDirectory() as folder:
            self._run("notes", x, rate, folder, f"{folder}/notes.mid")
            return self.render(x, rate, midi_file=f"{folder}/notes.mid", expression=100)

    def _run(self, verb: str, x: np.ndarray, rate: int, folder: str, *rest: str) -> str:
        soundfile.write(f"{folder}/in.wav", x, rate, "FLOAT")
        done, self.seconds = timed([self.binary, verb, f"{folder}/in.wav", *rest], text=True)
        if done.returncode:
            raise SystemExit(f"{verb} failed: {done.stderr.strip()}")
        return done.stdout


class Resampled(Glottis):
    """Formant by another road: the file is resampled, and Glottis puts back its pitch and its length."""

    def __init__(self) -> None:
        super().__init__(os.environ.get("SCORECARD_BINARY", "target/release/glottis"), "")

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        pitch, formant = self._semitones(knobs, "pitch", "formant")
        ratio = 2 ** (formant / 12)
        with tempfile.TemporaryDirectory() as folder:
            flags = f"--pitch={pitch - formant}", f"--duration={ratio}"
            self._run("render", resample(x, round(len(x) / ratio)), rate, folder, f"{folder}/out.wav", *flags)
            return fit(soundfile.read(f"{folder}/out.wav")[0], len(x))


class Praat(System):
    """Offline TD-PSOLA."""

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        pitch, formant = self._semitones(knobs, "pitch", "formant")
        if formant:
            sound = parselmouth.Sound(x, rate)
            median = call(sound.to_pitch(pitch_floor=60), "Get quantile", 0, 0, 0.5, "Hertz") * 2 ** (
                pitch / 12
            )
            return fit(
                call(sound, "Change gender", 60, 600, 2 ** (formant / 12), median, 1, 1).values[0], len(x)
            )
        job = call(parselmouth.Sound(x, rate), "To Manipulation", 0.01, 60, 1200)
        tier = call(job, "Extract pitch tier")
        call(tier, "Multiply frequencies", 0, len(x) / rate, 2 ** (pitch / 12))
        call([tier, job], "Replace pitch tier")
        return fit(call(job, "Get resynthesis (overlap-add)").values[0], len(x))

    def marks(self, x: np.ndarray, rate: int) -> np.ndarray:
        points = call(parselmouth.Sound(x, rate), "To PointProcess (periodic, cc)", 60, 600)
        return call(points, "To Matrix").values[0]


class World(System):
    """Offline vocoder: Harvest, CheapTrick, D4C."""

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        import pyworld

        (pitch,) = self._semitones(knobs, "pitch")
        f0, t = pyworld.harvest(x, rate, 60, 1200)
        envelope, noise = pyworld.cheaptrick(x, f0, t, rate), pyworld.d4c(x, f0, t, rate)
        return fit(pyworld.synthesize(f0 * 2 ** (pitch / 12), envelope, noise, rate), len(x))


class RubberBand(System):
    """R3 engine in real-time mode, formants preserved."""

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        import pylibrb

        (pitch,) = self._semitones(knobs, "pitch")
        o = pylibrb.Option
        options = o.PROCESS_REALTIME | o.ENGINE_FINER | o.FORMANT_PRESERVED
        shifter = pylibrb.RubberBandStretcher(rate, 1, options, 1.0, 2 ** (pitch / 12))
        padded = np.r_[np.zeros(shifter.get_preferred_start_pad()), x, np.zeros(rate // 2)]
        blocks, start = [], time.process_time()
        for at in range(0, len(padded), 1024):
            shifter.process(padded[None, at : at + 1024].astype(np.float32))
            blocks.append(shifter.retrieve_available()[0].copy())
        self.seconds = time.process_time() - start
        return fit(np.concatenate(blocks)[shifter.get_start_delay() :].astype(float), len(x))


class Signalsmith(System):
    """Signalsmith Stretch, default preset, formants preserved. Building it needs libclang-dev."""

    def __init__(self) -> None:
        folder = CACHE / "signalsmith"
        self.binary = folder / "target/release/signalsmith-peer"
        if not self.binary.exists():
            source = Path(__file__).with_name("signalsmith")
            shutil.copytree(source, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
            subprocess.run(
                ["cargo", "build", "-q", "--release", "--target-dir=target"], cwd=folder, check=True
            )

    def render(self, x: np.ndarray, rate: int, **knobs: Knob) -> np.ndarray:
        (pitch,) = self._semitones(knobs, "pitch")
        command = [str(self.binary), str(rate), str(pitch)]
        done, self.seconds = timed(command, input=x.astype("<f4").tobytes(), check=True)
        return np.frombuffer(done.stdout, "<f4").astype(float)


class Reaper(System):
    """Google's offline epoch tracker."""

    def marks(self, x: np.ndarray, rate: int) -> np.ndarray:
        import pyreaper

        times, voiced, *_ = pyreaper.reaper((x / np.abs(x).max() * 30_000).astype(np.int16), rate)
        return times[voiced == 1].astype(float)


class Fat1(System):
    """x42's Auto Tune, from Debian's x42-plugins, through lv2file."""

    LATENCY = 1024
    RATE = 48_000

    def tune(
        self, x: np.ndarray, rate: int, hard: bool, key: int | None = None, reference: float = 440
    ) -> np.ndarray:
        if rate < 44_100:
            return fit(
                resample_poly(
                    self.tune(resample_poly(x, self.RATE, rate), self.RATE, hard, key, reference),
                    rate,
                    self.RATE,
                ),
                len(x),
            )
        with tempfile.TemporaryDirectory() as folder:
            soundfile.write(f"{folder}/in.wav", np.r_[x, np.zeros(self.LATENCY)], rate, "FLOAT")
            command = ["lv2file", "-i", f"{folder}/in.wav", "-o", f"{folder}/out.wav", "-b", "64"]
            ports = {"filter": 0.02 if hard else 0.1, "tuning": reference}
            ports |= {f"m{note:02}": int(key is None or (note - key) % 12 in MAJOR) for note in range(12)}
            command += [word for port, value in ports.items() for word in ("-p", f"{port}:{value}")]
            subprocess.run([*command, "http://gareus.org/oss/lv2/fat1"], check=True, capture_output=True)
            return fit(soundfile.read(f"{folder}/out.wav")[0][self.LATENCY :], len(x))


PEERS: dict[str, type[System]] = {
    peer.__name__.lower(): peer for peer in (Praat, World, RubberBand, Signalsmith, Reaper, Fat1, Resampled)
}


def fit(y: np.ndarray, length: int) -> np.ndarray:
    return np.r_[y, np.zeros(max(0, length - len(y)))][:length]


def timed(command: list[str], **options: Any) -> tuple[subprocess.CompletedProcess[Any], float]:
    """Runs a command; also returns the CPU seconds of its whole process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, **options)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
