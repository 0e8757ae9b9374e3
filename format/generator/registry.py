"""The GL, GLX, WGL and EGL interfaces as plain data, for the generators to work from.

GL, GLX and WGL come from the Khronos XML registry. EGL is not packaged there, so it is read from
its installed headers.
"""
import argparse
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field, replace
from pathlib import Path

# format::ValueType for each C type. Any other type is an opaque handle or a structure.
_VALUE_TYPES = {
    c_type: value_type
    for value_type, c_types in {
        "Void": "void VOID GLvoid",
        "Char": "char GLchar GLcharARB",
        "Boolean": "GLboolean",
        "Int8": "GLbyte",
        "Uint8": "GLubyte",
        "Int16": "GLshort",
        "Uint16": "GLushort GLhalfNV USHORT",
        "Int32": "GLint GLsizei GLfixed GLclampx int int32_t Bool Status BOOL INT INT32 EGLint "
                 "EGLNativeFileDescriptorKHR",
        "Uint32": "GLuint GLhandleARB unsigned_int UINT DWORD COLORREF EGLBoolean GLXVideoDeviceNV",
        "Int64": "GLint64 GLint64EXT GLintptr GLsizeiptr GLintptrARB GLsizeiptrARB GLvdpauSurfaceNV int64_t "
                 "INT64 EGLAttrib EGLAttribKHR EGLnsecsANDROID",
        "Uint64": "GLuint64 GLuint64EXT unsigned_long EGLTime EGLTimeKHR EGLTimeNV EGLuint64KHR EGLuint64NV",
        "Float": "GLfloat GLclampf float FLOAT",
        "Double": "GLdouble GLclampd",
        "Enum": "GLenum EGLenum",
        "Bitfield": "GLbitfield",
    }.items()
    for c_type in c_types.split()
}

# The registry leaves these scalars without a group, or types them as plain integers.
_ENUM_PARAMETERS = {"internalformat": "InternalFormat", "internalFormat": "InternalFormat"}

# The registry calls these aliases, but their parameters mean something else.
_FALSE_ALIASES = {"glStencilFuncSeparateATI", "glVertexAttribPointerNV"}

# The registry has no alias for these, though each does just what the core function does.
_MORE_ALIASES = {
    "glBindFramebufferEXT": "glBindFramebuffer",
    "glBindFramebufferOES": "glBindFramebuffer",
    "glBindRenderbufferEXT": "glBindRenderbuffer",
    "glBindRenderbufferOES": "glBindRenderbuffer",
    "glBindVertexArrayAPPLE": "glBindVertexArray",
    "glDeleteTexturesEXT": "glDeleteTextures",
    "glGenTexturesEXT": "glGenTextures",
    "glIsTextureEXT": "glIsTexture",
    "glBeginQueryEXT": "glBeginQuery",
    "glEndQueryEXT": "glEndQuery",
    "glGenQueriesEXT": "glGenQueries",
    "glDeleteQueriesEXT": "glDeleteQueries",
    "glGetQueryObjectuivEXT": "glGetQueryObjectuiv",
    "glClipControlEXT": "glClipControl",
}


@dataclass
class Parameter:
    name: str
    c_type: str  # as declared, such as "const GLfloat *"
    value_type: str  # of the scalar, or of what the pointer points at
    is_pointer: bool
    is_output: bool
    length: str = ""  # the registry's expression for the element count
    group: str = ""
    object_class: str = ""  # the registry's, such as "buffer"


@dataclass
class Command:
    name: str
    api: str  # "Gl", "Glx", "Wgl" or "Egl"
    result: Parameter | None
    parameters: list[Parameter]
    alias: str = ""
    required_by: list[str] = field(default_factory=list)  # version and extension names
    in_core: bool = False
    in_es: bool = False


@dataclass
class Enum:
    name: str
    value: int
    api: str
    groups: list[str]


@dataclass
class Registry:
    commands: list[Command]  # sorted by name; a command's index is its format::Function value
    enums: list[Enum]


def _parameter(name: str, c_type: str, attributes: dict[str, str]) -> Parameter:
    depth = c_type.count("*") + c_type.count("[")
    base = "_".join(re.sub(r"\b(const|struct)\b|\*|\[.*\]", " ", c_type).split())
    value_type = _VALUE_TYPES.get(base, "Handle")
    group = attributes.get("group", "")
    if base == "LPCSTR":
        depth, value_type, c_type = 1, "Char", "const char *"
    elif depth > 1:
        value_type = "String" if value_type == "Char" else "Handle"
    elif depth == 1 and value_type == "Uint8" and (group == "String" or name == "procName"):
        value_type = "Char"
    elif depth == 1 and value_type == "Handle" and (base in ("Display", "XVisualInfo") or "struct" in c_type):
        depth = 0  # a pointer to another library's structure only ever serves as a handle
    elif depth == 0 and value_type == "Int32" and name in _ENUM_PARAMETERS:
        value_type, group = "Enum", _ENUM_PARAMETERS[name]
    return Parameter(name, c_type, value_type, depth > 0, depth > 0 and "const" not in c_type,
                     attributes.get("len", ""), group, attributes.get("class", ""))


def _result(c_type: str, attributes: dict[str, str]) -> Parameter | None:
    if c_type in ("void", "VOID"):
        return None
    result = _parameter("result", c_type, attributes)
    if result.is_pointer and result.value_type == "Void":
        result.is_pointer, result.value_type = False, "Handle"
    result.is_output = True
    return result


def _declaration(element: ElementTree.Element) -> tuple[str, str]:
    name = element.findtext("name", "")
    before, _, after = "".join(element.itertext()).rpartition(name)
    return name, (before + after).strip()


def _mark_availability(root: ElementTree.Element, commands: dict[str, Command]) -> None:
    for feature in root.findall("feature") + root.findall("extensions/extension"):
        apis = feature.attrib.get("api", feature.attrib.get("supported", "")).split("|")
        is_version = feature.tag == "feature"
        for block in feature:
            for element in block.findall("command"):
                command = commands[element.attrib["name"]]
                if block.tag == "remove":
                    command.in_core = False
                    continue
                command.required_by.append(feature.attrib["name"])
                command.in_es |= "gles2" in apis
                if block.get("profile") != "compatibility":
                    command.in_core |= ("gl" if is_version else "glcore") in apis


def _read_xml(path: Path, api: str, registry: Registry) -> None:
    root = ElementTree.parse(path).getroot()
    commands = {}
    for element in root.findall("commands/command"):
        prototype = element.findall("proto")[0]
        name, c_type = _declaration(prototype)
        parameters = [_parameter(*_declaration(child), child.attrib) for child in element.findall("param")]
        alias = next((child.attrib["name"] for child in element.findall("alias")), "")
        if name in _FALSE_ALIASES:
            alias = ""
        commands[name] = Command(name, api, _result(c_type, prototype.attrib), parameters,
                                 alias or _MORE_ALIASES.get(name, ""))
    _mark_availability(root, commands)
    registry.commands += commands.values()
    for block in root.findall("enums"):
        for element in block.findall("enum"):
            name, text = element.attrib["name"], element.attrib["value"]
            if name.startswith(api.upper() + "_") and re.fullmatch(r"0x[0-9A-Fa-f]+|\d+", text) \
                    and element.get("api", "gl") == "gl":
                groups = [group for group in element.get("group", "").split(",") if group]
                registry.enums.append(Enum(name, int(text, 0), api, groups))


def _read_egl(folder: Path, registry: Registry) -> None:
    text = (folder / "egl.h").read_text() + (folder / "eglext.h").read_text()
    for c_type, name, declarations in re.findall(r"^EGLAPI (.*?) ?EGLAPIENTRY (\w+) ?\((.*)\);", text, re.M):
        parameters = []
        for declaration in [] if declarations == "void" else declarations.split(","):
            parameter_name = re.findall(r"\w+", declaration)[-1]
            parameters.append(_parameter(parameter_name, declaration[:-len(parameter_name)].strip(), {}))
        registry.commands.append(Command(name, "Egl", _result(c_type, {}), parameters))
    for name, value in re.findall(r"^#define (EGL_\w+) +(0x3[0-9A-Fa-f]{3})$", text, re.M):
        registry.enums.append(Enum(name, int(value, 16), "Egl", []))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--registry", type=Path, required=True, help="the folder that holds gl.xml")
    parser.add_argument("--egl", type=Path, required=True, help="the folder that holds egl.h")
    parser.add_argument("--output", type=Path, required=True, help="the folder to write to")


def load(arguments: argparse.Namespace) -> Registry:
    registry = Registry([], [])
    for api in ("Gl", "Glx", "Wgl"):
        _read_xml(arguments.registry / f"{api.lower()}.xml", api, registry)
    _read_egl(arguments.egl, registry)
    # opengl32.dll exports this twin of GDI's SwapBuffers, and recordings made on Windows hold it.
    registry.commands += [replace(command, name="wglSwapBuffers")
                          for command in registry.commands if command.name == "SwapBuffers"]
    registry.commands = sorted({command.name: command for command in registry.commands}.values(),
                               key=lambda command: command.name)
    return registry


def write(path: Path, lines: list[str]) -> None:
    """Leaves an unchanged file alone, so that nothing is rebuilt for it."""
    text = "// Generated from the Khronos registry. Do not edit.\n" + "\n".join(lines) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text() != text:
        path.write_text(text)
