"""Finds piglit's tests, and runs them bare and under capture."""
import ast
import functools
import gzip
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

from harness import GLFATHOM, OFFLINE, Command, Environment, Failure, NothingToCheck
from harness import package_file, report_of, run, shared_desktop

# Some tests allocate until they fail, or run for hours. What they did up to a limit is still checked.
_LIMITS = ["prlimit", "--cpu=10", f"--data={4 << 30}", "--core=0"]
_ANY_STATUS = range(-64, 256)


@functools.cache
def piglit_folder() -> Path:
    return package_file("piglit", "/piglit/bin").parent


def opengl_list() -> list[str]:
    """The first command line of each program in piglit's `opengl` profile."""
    commands: dict[str, str] = {}
    with gzip.open(piglit_folder() / "tests/opengl.xml.gz") as profile:
        for option in ElementTree.parse(profile).iterfind("Test/option[@name='command']"):
            words = ast.literal_eval(option.attrib["value"])
            commands.setdefault(words[0], shlex.join(words))
    return sorted(commands.values())


def _result_of(launcher: Command, test: str, driver: Environment) -> str:
    """piglit's own verdict, such as "pass" or "skip"."""
    name, *arguments = shlex.split(test)
    settings = {"PIGLIT_SOURCE_DIR": str(piglit_folder()), "PIGLIT_PLATFORM": "mixed_glx_egl"}
    with shared_desktop() as environment:
        # Arguments name files from piglit's folder.
        output = run([*OFFLINE, "env", "--chdir", piglit_folder(), *launcher, *_LIMITS,
                      piglit_folder() / "bin" / name, *arguments, "-auto"],
                     environment | settings | driver, statuses=_ANY_STATUS)
    results = re.findall(rb'PIGLIT: \{"result": "(\w+)"', output)
    return results[-1].decode() if results else "no result"


def capture_piglit(test: str, path: Path, driver: Environment) -> None:
    """Fails when capture changes the test's result. A test may well fail on the driver alone."""
    captured = _result_of([GLFATHOM, "capture", "-o", path, "--snapshots", "--"], test, driver)
    if captured not in ("pass", "skip") and not _was_stopped(path):
        bare = _result_of([], test, driver)
        if bare != captured:
            raise Failure(f"piglit gives '{captured}' under capture, and '{bare}' without")
    if captured == "skip" or not path.exists():
        path.unlink(missing_ok=True)
        raise NothingToCheck


def capture_passing_piglit(test: str, path: Path, driver: Environment) -> None:
    """There is nothing to check unless the driver passes the test."""
    if _result_of([GLFATHOM, "capture", "-o", path, "--color-snapshots", "--"], test, driver) != "pass":
        path.unlink(missing_ok=True)
        raise NothingToCheck


def _was_stopped(trace: Path) -> bool:
    return trace.exists() and "signal 9" in report_of("info", trace)["ending"]
