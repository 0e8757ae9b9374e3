"""Runs piglit's .shader_test files through its own shader_runner under capture, and then in software."""
import ast
import functools
import gzip
import random
import shlex
from pathlib import Path
from xml.etree import ElementTree

from harness import BUILD, NothingToCheck, Outcome, run
from piglit import piglit_folder

# A file belongs to the first group that has a phrase of its command line or its text.
GROUPS = {
    "spirv": ["shader spirv]"],
    "assembly": ["[vertex program]", "[fragment program]"],
    "es": ["shader_runner_gles"],
    "tessellation": ["[tessellation "],
    "compute": ["[compute shader]", "\nssbo ", "\nimage texture ", "\natomic counter"],
    "glsl": ["GLSL >= 1.4", "GLSL >= 1.5", "GLSL >= 3.", "GLSL >= 4.", "\nGL_"],
}


@functools.cache
def _commands_by_group() -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {name: [] for name in GROUPS}
    with gzip.open(piglit_folder() / "tests/shader.xml.gz") as profile:
        for option in ElementTree.parse(profile).iterfind("Test/option[@name='command']"):
            words = ast.literal_eval(option.attrib["value"])
            text = words[0] + "\n" + (piglit_folder() / words[1]).read_text(errors="replace")
            name = next((name for name in GROUPS if any(phrase in text for phrase in GROUPS[name])), None)
            if name and ("probe " in text or "\nverify " in text):
                groups[name].append(shlex.join(words))
    return groups


def shader_tests(group: str, sample: int) -> list[str]:
    """All that were written by hand, and a fixed sample of the generated ones."""
    commands = sorted(set(_commands_by_group()[group]))
    generated = [command for command in commands if " generated_tests/" in command]
    random.Random(1).shuffle(generated)
    return sorted(set(commands) - set(generated[sample:]))


def check_probes(trace: Path) -> Outcome:
    lines = [line.split(" ", 1) for line in run([BUILD / "test-bin/color_probes", trace]).decode().splitlines()]
    faults = [text for key, text in lines if key == "fault"]
    agreed = sum(int(text) for key, text in lines if key == "agreed")
    if not faults and not agreed:
        raise NothingToCheck
    return Outcome(faults[0] if faults else "", {"probes": agreed})
