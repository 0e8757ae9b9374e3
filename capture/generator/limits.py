"""Finds the implementation limits in the registry, with the versions and extensions that bring each."""
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path

_LIMIT = re.compile(
    r"GL_(MAX|MIN)_\w+|GL_\w+_(OFFSET|MAP_BUFFER)_ALIGNMENT|GL_(VIEWPORT_)?SUBPIXEL_BITS"
    r"|GL_\w*(POINT_SIZE|LINE_WIDTH)_(RANGE|GRANULARITY)|GL_VIEWPORT_BOUNDS_RANGE|GL_CONTEXT_PROFILE_MASK"
    r"|GL_NUM_(EXTENSIONS|\w+_FORMATS)|GL_\w+_PROVOKING_VERTEX(_CONVENTION)?"
    r"|GL_FRAGMENT_INTERPOLATION_OFFSET_BITS|GL_PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED")
# These are named like limits, but are not for glGet.
_OTHER = re.compile(
    r"GL_(MAX|MIN)_(EXT|NAME_LENGTH|NUM_\w+|WIDTH|HEIGHT|DEPTH|LAYERS|COMBINED_DIMENSIONS|CONVOLUTION_\w+"
    r"|COLOR_MATRIX_STACK_DEPTH\w*|SAMPLE_SHADING_VALUE\w*|SHADER_COMPILER_THREADS\w+"
    r"|PROGRAM_(?!TEX(EL|TURE)_(OFFSET|GATHER)|MATRI)\w+)")
_INDEXED = re.compile(r"GL_MAX_COMPUTE_(WORK|FIXED|VARIABLE)_GROUP_(COUNT|SIZE)\w*")


@dataclass
class Limit:
    value: int
    indexed: bool
    since: dict[str, int] = field(default_factory=dict)  # by "compatibility", "core" or "es"
    extensions: list[str] = field(default_factory=list)


def _note(limit: Limit, feature: ElementTree.Element, block: ElementTree.Element) -> None:
    if feature.tag == "extension":
        limit.extensions.append(feature.attrib["name"])
    elif block.tag == "remove":
        limit.since.pop("core", None)
    elif feature.attrib["api"] in ("gl", "gles2"):
        profiles = ["es"] if feature.attrib["api"] == "gles2" else ["compatibility", "core"]
        for profile in profiles:
            if block.get("profile", profile) == profile:
                limit.since.setdefault(profile, int(feature.attrib["number"].replace(".", "")))


def read(path: Path) -> list[Limit]:
    root = ElementTree.parse(path).getroot()
    values = {enum.attrib["name"]: enum.attrib["value"] for enum in root.findall("enums/enum")}
    limits: dict[int, Limit] = {}
    for feature in root.findall("feature") + root.findall("extensions/extension"):
        for block in feature:
            for name in (enum.attrib["name"] for enum in block.findall("enum")):
                if _LIMIT.fullmatch(name) and not _OTHER.fullmatch(name):
                    value = int(values[name], 0)
                    limit = limits.setdefault(value, Limit(value, bool(_INDEXED.fullmatch(name))))
                    _note(limit, feature, block)
    return [limits[value] for value in sorted(limits)]
