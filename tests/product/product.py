"""An installed glfathom, and a folder of traces for each test to use it in."""

import atexit
import functools
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_FOLDER", SOURCE / "build")).resolve()
SCENE = BUILD / "test-bin/changing_scene"

os.umask(0o022)
for variable in ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "CI_NODE_INDEX", "SLURM_ARRAY_TASK_ID"]:
    os.environ.pop(variable, None)

# In /tmp and open to all, since some tests run as another user.
SCRATCH = Path(tempfile.mkdtemp(prefix="glfathom-test-", dir="/tmp"))
SCRATCH.chmod(0o755)
atexit.register(shutil.rmtree, SCRATCH)
# Root may write anywhere, and could replace a device.
AS_ORDINARY_USER = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}


def run(*words, status=0, env=None, **options):
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([str(word) for word in words], stderr=subprocess.PIPE, stdin=subprocess.DEVNULL,
                          encoding="utf-8", env={**os.environ, **(env or {})}, **options)
    if status is not None and done.returncode != status:
        raise AssertionError(f"{words!r} gave {done.returncode}, not {status}:\n{done.stdout}{done.stderr}")
    return done


@functools.cache
def prefix():
    """Installed in one place and moved to another, whose name LD_PRELOAD cannot hold."""
    run("cmake", "--install", BUILD, "--prefix", SCRATCH / "first")
    return (SCRATCH / "first").rename(SCRATCH / "préfixe: moved")


@functools.cache
def samples():
    folder = SCRATCH / "samples"
    folder.mkdir()
    program = prefix() / "bin/glfathom"
    run(program, "capture", "-o", "a.glft", "--snapshots", "--", SCENE, cwd=folder)
    run(program, "capture", "-o", "b.glft", "--", SCENE, "func", "error", cwd=folder)
    run("apitrace", "trace", "--api", "egl", "-o", folder / "a.trace", SCENE)
    run(program, "check", "a.glft", "--update", cwd=folder)
    (folder / "report.json").write_text(run(program, "check", "a.glft", "--json", cwd=folder).stdout)
    return folder


class ProductTest(unittest.TestCase):
    """Starts in a folder with a.glft and its baseline, b.glft which differs, a.trace and report.json."""

    def setUp(self):
        self.folder = Path(shutil.copytree(samples(), SCRATCH / self.id()))
        os.chdir(self.folder)

    def glfathom(self, *words, **options):
        return run(prefix() / "bin/glfathom", *words, **options)

    def report(self, *words, **options):
        return json.loads(self.glfathom(*words, "--json", **options).stdout)

    def assert_refused(self, words, cause, **options):
        errors = self.glfathom(*words, status=2, **options).stderr
        self.assertRegex(errors, f"\\Aglfathom: .*{cause}.*\n\\Z", words)

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}
