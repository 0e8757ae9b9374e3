"""Lists of piglit's .shader_test files, as command lines of its own shader_runner."""
import ast
import functools
import gzip
import random
import shlex
from xml.etree import ElementTree

from piglit import piglit_folder

_SEEDED_TESTS = 2000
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
def _texts_by_command() -> dict[str, str]:
    """Those that check a result. A text starts with its runner's name."""
    texts = {}
    with gzip.open(piglit_folder() / "tests/shader.xml.gz") as profile:
        for option in ElementTree.parse(profile).iterfind("Test/option[@name='command']"):
            words = ast.literal_eval(option.attrib["value"])
            text = words[0] + "\n" + (piglit_folder() / words[1]).read_text(errors="replace")
            if "probe " in text or "\nverify " in text:
                texts[shlex.join(words)] = text
    return texts


def _group_of(text: str) -> str | None:
    return next((name for name in GROUPS if any(phrase in text for phrase in GROUPS[name])), None)


def shader_tests(group: str, sample: int) -> list[str]:
    """All that were written by hand, and a fixed sample of the generated ones."""
    commands = sorted(command for command, text in _texts_by_command().items() if _group_of(text) == group)
    generated = [command for command in commands if " generated_tests/" in command]
    random.Random(1).shuffle(generated)
    return sorted(set(commands) - set(generated[sample:]))


def seeded_shader_tests() -> list[str]:
    return sorted(random.Random(1).sample(sorted(_texts_by_command()), _SEEDED_TESTS))
