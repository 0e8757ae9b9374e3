"""Captures the engines of corpus/engines.txt, and OpenSceneGraph's examples."""
import shutil
import sys
from pathlib import Path

from harness import GLFATHOM, HERE, OFFLINE, desktop, read_list, report_of, run

_OSG_FRAMES = 4


def engine_commands() -> dict[str, list[str]]:
    """What follows `glfathom capture` for each, by its name."""
    commands = {}
    for line in read_list("engines"):
        name, frames, command = (column.strip() for column in line.split("|"))
        commands[name] = ([] if frames == "all" else ["--frames", frames]) + ["--", *command.split()]
    for name in read_list("osg-examples"):
        commands[name] = ["--frames", str(_OSG_FRAMES), "--", name, "torus.obj"]
    return commands


def _call_count(trace: Path) -> int:
    return int(report_of("info", trace)["calls"])


def capture_engine(name: str, path: Path) -> None:
    with desktop("1280x1024") as environment:
        folder = Path(shutil.copytree(HERE / "corpus/engines", Path(environment["HOME"]) / "engines"))
        (folder / "torus.obj").write_bytes(run([sys.executable, folder / "make_torus.py"]))
        run([*OFFLINE, "env", "--chdir", folder, GLFATHOM, "capture", "-o", "engine.glft",
             "--color-snapshots", *engine_commands()[name]],
            environment | {"OSG_WINDOW": "0 0 480 360"}, time_limit=1800)
        # Godot first probes GL in child processes, each of which leaves a trace.
        shutil.move(max(folder.glob("engine*.glft"), key=_call_count), path)
