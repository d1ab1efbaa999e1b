"""Scores Glottis, or a peer, and prints its figures beside the peers' and the targets."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

from field import field, thin
from glitches import glitches
from harness import Figures
from music import harmony, tune
from pulse import mismatched, pulse
from singers import singers
from songs import notes, songs
from stage import stage
from suites import formant, marks, presets, shift, speed, timbre, truth
from systems import CACHE, PEERS, Glottis, System

HERE = Path(__file__).parent
# These measure synthetic voices. The last three also measure the recordings, if there are any.
SYNTHETIC = {suite.__name__: suite for suite in (truth, pulse, mismatched, tune, harmony, glitches)}
RECORDED: dict[str, Callable[[System, Path], Figures]] = {
    suite.__name__: suite
    for suite in (shift, formant, field, thin, stage, timbre, presets, singers, songs, notes, marks, speed)
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("cargo xtask score", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "suites",
        nargs="*",
        metavar="SUITE",
        help=f"{', '.join(SYNTHETIC)}; with --voices also {', '.join(RECORDED)} (default: all that can run)",
    )
    parser.add_argument("--voices", type=Path, metavar="DIR", help="the folder of recordings")
    parser.add_argument("--binary", metavar="FILE", help="score this command instead of a new release build")
    parser.add_argument("--args", default="", help="more flags for Glottis, as in --args=--live")
    parser.add_argument(
        "--targets", default="studio", choices=json.loads((HERE / "targets.json").read_text())
    )
    parser.add_argument("--peers", type=Path, default=HERE / "peers.json", help="the peers' recorded figures")
    parser.add_argument("--record", choices=PEERS, help="measure this peer into the --peers file instead")
    args = parser.parse_args()
    args.suites = args.suites or [*SYNTHETIC, *(RECORDED if args.voices else ())]
    for suite in args.suites:
        if suite in RECORDED and not args.voices:
            parser.error(f"{suite} measures recordings; name their folder with --voices")
        if suite not in SYNTHETIC and suite not in RECORDED:
            parser.error(f"there is no suite {suite}; choose from {', '.join([*SYNTHETIC, *RECORDED])}")
    if args.voices and not args.voices.is_dir():
        parser.error(f"{args.voices} is not a folder")
    if not args.record and not Path(args.binary or "").is_file():
        parser.error(f"--binary must name a built glottis command, not {args.binary}")
    return args


def meets(value: float, target: str) -> bool:
    """A target is written as >=95 or <=0.5."""
    return value >= float(target[2:]) if target[0] == ">" else value <= float(target[2:])


def main() -> int:
    args = arguments()
    CACHE.mkdir(parents=True, exist_ok=True)
    peers = json.loads(args.peers.read_text()) if args.peers.exists() else {}
    system = PEERS[args.record]() if args.record else Glottis(str(Path(args.binary).absolute()), args.args)
    targets = {} if args.record else json.loads((HERE / "targets.json").read_text())[args.targets]
    short = []
    for suite in args.suites:
        for name, value in (RECORDED | SYNTHETIC)[suite](system, args.voices).items():
            key = f"{suite}.{name}"
            if args.record:
                peers.setdefault(key, {})[args.record] = round(value, 2)
            target = targets.get(key, "")
            met = not target or meets(value, target)
            if not met:
                short.append(f"{key} {value:.2f} (needs {target})")
            others = "  ".join(f"{peer} {figure}" for peer, figure in peers.get(key, {}).items())
            print(f"{key:34}{value:8.2f}  {target:9}{'' if met else 'SHORT':7}{others}", flush=True)
    if args.record:
        args.peers.write_text(json.dumps(peers, indent=1, sort_keys=True) + "\n")
    else:
        print(f"{len(short)} short: " + "; ".join(short) if short else "every target met")
    return bool(short)


if __name__ == "__main__":
    sys.exit(main())
