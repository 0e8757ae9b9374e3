"""Drivers other than the system's. Each is the environment that makes a program use it."""
import functools
import shutil
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, TRACES, Environment, Failure, run

_SUITE = "bookworm-backports"
_PACKAGES = ["libdrm-amdgpu1", "libdrm-intel1", "libdrm2", "libegl-mesa0", "libgbm1", "libgl1-mesa-dri",
             "libglx-mesa0", "mesa-libgallium", "mesa-vulkan-drivers"]
_unpacking = threading.Lock()


@dataclass(frozen=True)
class Driver:
    name: str
    environment: Callable[[], Environment]
    # Mesa falls back to another driver in silence, so a trace's renderer and version must match this.
    identity: str


def _download_mesa(folder: Path) -> None:
    """apt gets a state of its own, so that the system's sources and packages stay as they are."""
    mirrors = run(["apt-get", "indextargets", "--format", "$(REPO_URI)",
                   "Codename: bookworm", "Label: Debian"])
    if not mirrors:
        raise Failure("apt knows no mirror of Debian 12; run apt-get update")
    (folder / "lists/partial").mkdir(parents=True)
    (folder / "sources.list").write_text(f"deb {mirrors.split()[0].decode()} {_SUITE} main\n")
    settings = {"Etc::SourceList": folder / "sources.list", "Etc::SourceParts": "-",
                "State::Lists": folder / "lists", "Cache": folder}
    apt = ["apt-get", *(f"-oDir::{name}={value}" for name, value in settings.items())]
    run([*apt, "update"])
    run(["env", "--chdir", folder, *apt, "download", *(f"{package}/{_SUITE}" for package in _PACKAGES)])


def _unpacked_mesa() -> Path:
    root, downloads = TRACES / "mesa-25", TRACES / "mesa-25-downloads"
    with _unpacking:
        if not root.exists():
            shutil.rmtree(downloads, ignore_errors=True)
            _download_mesa(downloads)
            for package in downloads.glob("*.deb"):
                run(["dpkg-deb", "--extract", package, downloads / "root"])
            (downloads / "root").rename(root)
            shutil.rmtree(downloads)
    return root


@functools.cache
def _llvmpipe() -> Environment:
    libraries = _unpacked_mesa() / "usr/lib/x86_64-linux-gnu"
    return {"LD_LIBRARY_PATH": str(libraries), "LIBGL_DRIVERS_PATH": str(libraries / "dri"),
            "GBM_BACKENDS_PATH": str(libraries / "gbm"), "LIBGL_ALWAYS_SOFTWARE": "1"}


def _zink() -> Environment:
    lavapipe = next((_unpacked_mesa() / "usr/share/vulkan/icd.d").glob("lvp_icd*.json"))
    return _llvmpipe() | {"GALLIUM_DRIVER": "zink", "MESA_LOADER_DRIVER_OVERRIDE": "zink",
                          "VK_ICD_FILENAMES": str(lavapipe)}


def _stand_in() -> Environment:
    library = BUILD / "test-bin/libgpu_traits.so"
    if not library.exists():
        raise Failure("the target gpu_traits is not built")
    # A driver lies below the capture library, so that comes first.
    return {"LD_PRELOAD": f"{BUILD}/lib/libglfathom-capture.so:{library}", "MOCK_DEVICE_MEMORY": "1"}


SYSTEM = Driver("system", dict, "")
STAND_IN = Driver("stand-in", _stand_in, "")
OTHER_DRIVERS = [Driver("llvmpipe-25", _llvmpipe, r"^llvmpipe .* Mesa 25\."),
                 Driver("zink-25", _zink, r"^zink .* Mesa 25\."),
                 STAND_IN]
