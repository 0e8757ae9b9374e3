"""Cuts real traces short or flips their bits, and runs the commands on each under caps on memory and time.

A command may refuse a damaged trace, or use the part that is whole and say so. It may not crash, hang,
or print anything else than it does for the intact trace without a word about the damage.
"""

import argparse
import collections
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

MEMORY_CAP = 4 << 30
SECONDS_CAP = 60
COMMANDS = [
    "info TRACE",
    "dump TRACE",
    "errors TRACE",
    "verify TRACE",
    "diagnose TRACE",
    "replay TRACE --depth depth.pfm",
    "replay TRACE --driver",
    "state TRACE --frame 0",
    "depth-test TRACE --frame 0 --draw 0",
    "history TRACE --frame 0 --pixel 40,40",
    "trim TRACE --frames 0-0 -o trimmed.glft",
    "diff intact.glft TRACE",
    "check TRACE --update",
]


def damaged(data, chance):
    if chance.random() < 0.4:
        return data[:chance.randrange(len(data))]
    copy = bytearray(data)
    for _ in range(chance.choice([1, 1, 1, 2, 8, 64])):
        # The header and the index are a small share of the bytes, and a large share of the structure.
        edge = min(len(data), 200)
        place = chance.choice([chance.randrange(len(data))] * 3 + [chance.randrange(-edge, edge)])
        copy[place] ^= 1 << chance.randrange(8)
    return bytes(copy)


def run(glfathom, command, data, folder):
    """Gives the finished process, or None for one that ran out of time."""
    (folder / "trace.glft").write_bytes(data)
    try:
        process = subprocess.run(
            [glfathom, *command.replace("TRACE", "trace.glft").split()],
            cwd=folder, capture_output=True, text=True, errors="replace", timeout=SECONDS_CAP,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)))
    except subprocess.TimeoutExpired:
        return None
    process.file_size = len(data)
    return process


def result_of(process):
    """What a command found, less the size of the file, which a cut inside the index changes."""
    return process.returncode, process.stdout.replace(f" {process.file_size} bytes", "")


def judge(process, run_intact):
    if process is None:
        return "FAILED: hung"
    said = process.stdout + process.stderr
    if process.returncode not in (0, 1, 2) or "crashed" in said:
        return "FAILED: crashed"
    if "not enough memory" in said:
        return "FAILED: ran out of memory"
    if any(words in said for words in ("damaged", "cut off", "not a glfathom trace")):
        return "refused" if process.returncode == 2 else "went on, and said so"
    return "unaffected" if result_of(process) == result_of(run_intact()) else "FAILED: wrong in silence"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("glfathom", type=Path)
    parser.add_argument("traces", type=Path, nargs="+")
    parser.add_argument("--variants", type=int, default=1000)
    parser.add_argument("--commands", type=int, default=4, help="how many to run on each variant")
    parser.add_argument("--keep", type=Path, default=Path(), help="the folder for variants that fail")
    options = parser.parse_args()
    glfathom = options.glfathom.resolve()

    verdicts = collections.Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(options.variants):
            chance = random.Random(number)
            trace = options.traces[number % len(options.traces)]
            intact = trace.read_bytes()
            (folder / "intact.glft").write_bytes(intact)
            variant = damaged(intact, chance)
            for command in chance.sample(COMMANDS, options.commands):
                verdict = judge(run(glfathom, command, variant, folder),
                                lambda: run(glfathom, command, intact, folder))
                verdicts[verdict] += 1
                if verdict.startswith("FAILED"):
                    kept = options.keep / f"{trace.stem}-{number}.glft"
                    kept.write_bytes(variant)
                    print(f"{verdict}: glfathom {command.replace('TRACE', str(kept))}", flush=True)
    print(f"{options.variants} variants:", "; ".join(f"{count} {what}" for what, count in verdicts.items()))
    return any(verdict.startswith("FAILED") for verdict in verdicts)


if __name__ == "__main__":
    sys.exit(main())
