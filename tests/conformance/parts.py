"""The parts of the conformance run. Each is a list of tests and a way to run one."""
import functools
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import BUILD, GLFATHOM, HERE, TRACES, Failure, Outcome, desktop, last_line, run
from recordings import FRAMES, Recordings, corpus_packages, is_game, piglit_folder, read_list, retracer_for

_DRIVER_REPORT = BUILD / "test-bin/driver_report"
_SHADER_SHARE_REQUIRED = 98
_TRIMMED_FRAMES = 5


@dataclass
class Part:
    name: str
    summary: str
    tests: Callable[[], list[str]]
    run_test: Callable[[str], Outcome]


def _replay_on_driver(trace: Path) -> Outcome:
    lines = [line.split(" ", 1) for line in run([_DRIVER_REPORT, trace]).decode().splitlines()]
    disagreements = [text for key, text in lines if key == "disagreement"]
    return Outcome(disagreements[0] if disagreements else "",
                   {key: int(text) for key, text in lines if key not in ("disagreement", "notice")})


def _replay_program(program: str, trace: Path) -> Outcome:
    outcome = _replay_on_driver(trace)
    frames_in_3d = outcome.counts.pop("last_frames_with_depth")
    if not outcome.cause and outcome.counts["color_hashes"] < FRAMES:
        outcome.cause = f"only {outcome.counts['color_hashes']} frames have a colour hash"
    if not outcome.cause and is_game(program) and frames_in_3d < FRAMES:
        outcome.cause = f"only the last {frames_in_3d} frames show a 3D scene"
    return outcome


def _replay_piglit(trace: Path) -> Outcome:
    outcome = _replay_on_driver(trace)
    del outcome.counts["last_frames_with_depth"]
    return outcome


def _split_images(stream: bytes) -> list[tuple[int, int, bytes]]:
    header = re.compile(rb"P6\s+(?:#.*\n)*(\d+) (\d+)\s+255\s")
    images, position = [], 0
    while match := header.match(stream, position):
        width, height = int(match[1]), int(match[2])
        position = match.end() + 3 * width * height
        images.append((width, height, stream[match.end():position]))
    return images


def _compare_import(recording: Path) -> Outcome:
    """The last frames of the recording, as apitrace's replayer and ours show them."""
    trace = recording.with_suffix(".glft")
    run([GLFATHOM, "import", recording, "-o", trace])
    dump = run(["apitrace", "dump", "--color=never", "--grep=SwapBuffers$", recording])
    swaps = [call.decode() for call in re.findall(rb"^(\d+) ", dump, re.M)]
    with desktop() as environment:
        theirs = _split_images(run([retracer_for(recording), "--snapshot-prefix=-",
                                    "--snapshot=" + ",".join(swaps[-FRAMES:]), recording], environment))
    ours = _split_images(run([_DRIVER_REPORT, trace, str(len(swaps) - FRAMES)]))
    same = sum(one == other for one, other in zip(ours, theirs))
    return Outcome("" if same == FRAMES else f"{same} of {FRAMES} frames are the same as apitrace's",
                   {"frames": same, "apitrace_bytes": recording.stat().st_size,
                    "imported_bytes": trace.stat().st_size})


def _verify(trace: Path, must_be_exact: bool) -> Outcome:
    report = _report("verify", trace)
    outcome = Outcome("", {key: report[key] for key in ("agreed", "disagreed", "skipped", "inexact_draws")})
    if report["disagreed"]:
        first = json.dumps(report["disagreements"][0])
        outcome.cause = f"{report['disagreed']} answers disagree, first {first}"
    elif must_be_exact and report["inexact_draws"]:
        outcome.cause = f"{report['inexact_draws']} draws are inexact"
    elif must_be_exact and not report["agreed"]:
        outcome.cause = "no answer was checked"
    return outcome


def _report(*arguments: str | Path) -> Any:
    return json.loads(run([GLFATHOM, *arguments, "--json"], statuses=(0, 1)))


def _look_for_faults(trace: Path) -> Outcome:
    """These programs are correct, so a finding, or an error that the driver does not raise, is false."""
    driver = {(error["call"], error["error"]) for error in _report("errors", trace, "--driver")["errors"]}
    faults = [f"call {error['call']}: {error['reason']}" for error in _report("errors", trace)["errors"]
              if (error["call"], error["error"]) not in driver]
    faults += [f"{finding['id']}: {finding['message']}" for finding in _report("diagnose", trace)["findings"]]
    return Outcome(faults[0] if faults else "")


def _trim(trace: Path) -> Outcome:
    """The kept frames carry the original's snapshots, so both back ends are held against those."""
    last = _report("info", trace)["frames"] - 2  # a game is killed in its last frame, which may have no hash
    trimmed = trace.with_suffix(".trimmed")
    run([GLFATHOM, "trim", trace, "--frames", f"{last - _TRIMMED_FRAMES + 1}-{last}", "-o", trimmed])
    outcome = _verify(trimmed, False)
    driver = _report("verify", trimmed, "--driver")
    if driver["disagreed"] or driver["color_hashes_agreed"] != _TRIMMED_FRAMES:
        outcome.cause = f"on the driver, {driver['color_hashes_agreed']} frames keep their colour"
    depths = []
    for path, frame in ((trace, last), (trimmed, _TRIMMED_FRAMES - 1)):
        image = trace.with_suffix(".pfm")
        run([GLFATHOM, "replay", path, "--frame", str(frame), "--depth", image])
        depths.append(image.read_bytes())
    if depths[0] != depths[1]:
        outcome.cause = "the last frame's depth differs from the original's"
    outcome.counts = {"calls": _report("info", trace)["calls"], "kept": _report("info", trimmed)["calls"]}
    return outcome


def _capture_twice(command: str) -> Outcome:
    traces = [TRACES / f"repeat-{command.split()[0]}-{number}.glft" for number in (1, 2)]
    TRACES.mkdir(parents=True, exist_ok=True)
    with desktop() as environment:
        for trace in traces:
            run([GLFATHOM, "capture", "-o", trace, "--frames", str(FRAMES), "--fixed-clock", "--",
                 *command.split()], environment)
    report = _report("diff", *traces)
    return Outcome("" if report["same"] else report["first"]["reason"], {"draws": report["draws"]})


def _compare_with_oracle(recording: Path) -> Outcome:
    """Our software depth for a capture of apitrace's replayer, against the depth that replayer dumps."""
    frame = str(FRAMES - 1)
    trace, ours, theirs = (TRACES / name for name in ("oracle.glft", "oracle-ours.pfm", "oracle-theirs.pfm"))
    with desktop() as environment:
        run([GLFATHOM, "capture", "-o", trace, "--", retracer_for(recording), recording], environment)
        run([HERE / "depth_oracle", "dump", recording, frame, theirs], environment)
    run([GLFATHOM, "replay", trace, "--frame", frame, "--depth", ours])
    run([HERE / "depth_oracle", "compare", ours, theirs])
    return Outcome()


@functools.cache
def _reach_results() -> dict[str, str]:
    output = run([HERE / "reach"], statuses=(0, 1), time_limit=1800).decode()
    results = dict(re.findall(r"^(\S.*) (pass|fail)$", output, re.M))
    if not results:
        raise Failure("reach ran no test")
    return results


def _run_shader_tests(version: str, sample: int) -> Outcome:
    folders = [piglit_folder() / f"{root}/spec/{version}/execution" for root in ("tests", "generated_tests")]
    output = run([BUILD / "test-bin/shader_test_runner", "--sample", str(sample), *folders],
                 statuses=(0, 1), time_limit=3600)
    passed, failed = map(int, re.findall(r"\d+", last_line(output)))
    enough = 100 * passed >= _SHADER_SHARE_REQUIRED * (passed + failed)
    return Outcome("" if enough else f"{failed} of {passed + failed} fail",
                   {"passed": passed, "failed": failed})


def all_parts(recordings: Recordings, shader_sample: int) -> list[Part]:
    def programs() -> list[str]:
        return list(corpus_packages())

    def piglit_tests() -> list[str]:
        return list(dict.fromkeys(read_list("piglit-depth") + read_list("piglit-errors")))

    return [
        Part("corpus", "capture each program, and replay it on the driver to the same colour and depth",
             programs, lambda program: _replay_program(program, recordings.program(program))),
        Part("piglit", "each test passes under capture, and replays on the driver with the same read-backs",
             piglit_tests, lambda test: _replay_piglit(recordings.piglit(test))),
        Part("import", "apitrace's recording of each program replays to the images of apitrace's replayer",
             programs, lambda program: _compare_import(recordings.apitrace(program))),
        Part("reach", "capture through toolkits, Wayland and Wine",
             lambda: list(_reach_results()),
             lambda name: Outcome("" if _reach_results()[name] == "pass" else "run tests/conformance/reach")),
        Part("verify-corpus", "software replay of each program agrees with the driver, with no inexact draw",
             programs, lambda program: _verify(recordings.program(program), True)),
        Part("verify-depth", "software replay agrees with the driver on piglit's depth tests",
             lambda: read_list("piglit-depth"), lambda test: _verify(recordings.piglit(test), False)),
        Part("verify-errors", "software replay agrees with the driver on piglit's error tests",
             lambda: read_list("piglit-errors"), lambda test: _verify(recordings.piglit(test), False)),
        Part("innocence", "no program is accused of a depth bug, or of an error that the driver accepts",
             programs, lambda program: _look_for_faults(recordings.program(program))),
        Part("trim", "each program's last frames, trimmed, keep their depth and colour",
             programs, lambda program: _trim(recordings.program(program))),
        Part("repeat", "two captures with a fixed clock are the same by diff",
             lambda: ["glxgears", "glmark2 -b jellyfish"], _capture_twice),
        Part("oracle", "software depth agrees with an image that none of our code made",
             lambda: ["glxgears"], lambda program: _compare_with_oracle(recordings.apitrace(program))),
        Part("shaders", f"the shader engine passes {_SHADER_SHARE_REQUIRED}% of piglit's execution tests",
             lambda: ["glsl-1.10", "glsl-1.20", "glsl-1.30"],
             lambda version: _run_shader_tests(version, shader_sample)),
    ]
