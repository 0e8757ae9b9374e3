"""Processes, displays and folders for the conformance run."""
import atexit
import contextlib
import json
import os
import queue
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
TRACES = BUILD / "conformance"
GLFATHOM = BUILD / "bin/glfathom"
TIME_LIMIT = 600
OFFLINE = ["unshare", "--net", "--map-current-user"]  # runs the rest of a command with no network

Command = Sequence[str | Path]
Environment = dict[str, str]


class Failure(Exception):
    """Ends a test. Its text is the cause."""


class NothingToCheck(Exception):
    """Ends a test that left no trace, as when the driver lacks what it needs."""


@dataclass
class Outcome:
    cause: str = ""  # empty unless it failed
    counts: dict[str, int] = field(default_factory=dict)  # summed over a part
    checked: bool = True  # whether anything was compared

    @property
    def verdict(self) -> str:
        return "fail" if self.cause else "pass" if self.checked else "nothing to check"


def read_list(name: str) -> list[str]:
    lines = (HERE / "corpus" / f"{name}.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def last_line(output: bytes) -> str:
    lines = output.decode(errors="replace").strip().splitlines()
    return lines[-1] if lines else "no message"


@contextlib.contextmanager
def started(command: Command, environment: Environment | None = None, output: int = subprocess.PIPE,
            errors: int = subprocess.PIPE) -> Iterator[subprocess.Popen[bytes]]:
    """Runs in a process group of its own, which is killed afterwards."""
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=errors,
                          start_new_session=True) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run(command: Command, environment: Environment | None = None, statuses: Sequence[int] = (0,),
        time_limit: int = TIME_LIMIT) -> bytes:
    """Gives the standard output."""
    name = Path(command[0]).name
    with started(command, environment) as process:
        try:
            output, errors = process.communicate(timeout=time_limit)
        except subprocess.TimeoutExpired:
            raise Failure(f"{name} ran for more than {time_limit} s") from None
    if process.returncode not in statuses:
        raise Failure(f"{name} ended with status {process.returncode}: {last_line(errors or output)}")
    return output


def report_of(*arguments: str | Path) -> Any:
    """What a glfathom command prints as JSON."""
    return json.loads(run([GLFATHOM, *arguments, "--json"], statuses=(0, 1)))


@contextlib.contextmanager
def desktop(size: str = "1024x768") -> Iterator[Environment]:
    """An X server, a home folder and silent audio, all for one test."""
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
    with started(server, errors=subprocess.DEVNULL) as process, tempfile.TemporaryDirectory() as home:
        assert process.stdout
        number = process.stdout.readline().decode().strip()
        if not number:
            raise Failure("Xvfb did not start")
        inherited = {name: value for name, value in os.environ.items()
                     if name != "WAYLAND_DISPLAY" and not name.startswith("XDG_")}
        try:
            yield inherited | {"DISPLAY": f":{number}", "HOME": home, "SDL_AUDIODRIVER": "dummy",
                               "ALSOFT_DRIVERS": "null", "MESA_SHADER_CACHE_DIR": str(TRACES / "shaders")}
        finally:
            process.terminate()  # lets it remove its socket
            process.wait()


_idle_desktops: queue.SimpleQueue[Environment] = queue.SimpleQueue()
_open_desktops = contextlib.ExitStack()
atexit.register(_open_desktops.close)


@contextlib.contextmanager
def shared_desktop() -> Iterator[Environment]:
    """A desktop that the next test takes over, for tests that take less time than starting a server."""
    try:
        environment = _idle_desktops.get_nowait()
    except queue.Empty:
        environment = _open_desktops.enter_context(desktop())
    try:
        yield environment
    finally:
        # A test may have crashed the server.
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as connection:
            connection.connect("/tmp/.X11-unix/X" + environment["DISPLAY"][1:])
            _idle_desktops.put(environment)


def package_file(package: str, ending: str) -> Path:
    for line in run(["dpkg", "-L", package]).decode().splitlines():
        if line.endswith(ending):
            return Path(line)
    raise Failure(f"the package {package} has no {ending}")
