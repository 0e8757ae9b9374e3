"""Writes the table that calls any GL function by number, and typed entries for replay's own calls."""
import argparse

import registry
from registry import Command, Parameter

_C_TYPES = {
    "Void": "void", "Char": "char", "String": "const char*", "Boolean": "uint8_t", "Int8": "int8_t",
    "Uint8": "uint8_t", "Int16": "int16_t", "Uint16": "uint16_t", "Int32": "int32_t", "Uint32": "uint32_t",
    "Int64": "int64_t", "Uint64": "uint64_t", "Float": "float", "Double": "double", "Enum": "uint32_t",
    "Bitfield": "uint32_t",
}


def _c_type(value: Parameter | None) -> str:
    if value is None:
        return "void"
    if value.value_type == "Handle":
        return "void**" if value.is_pointer else "const void*"
    element = _C_TYPES[value.value_type]
    if not value.is_pointer:
        return element
    return f"{element} const*" if "const" in value.c_type else f"{element}*"


def _entry(command: Command) -> str:
    types = ", ".join(_c_type(value) for value in [command.result, *command.parameters])
    return f"inline constexpr Entry<Function::{command.name}, {types}> {command.name[2:]};"


def _row(command: Command) -> str:
    if command.api != "Gl":
        return '  {nullptr, "", ""},'
    types = [_c_type(value) if _c_type(value) in ("float", "double") else "uint64_t"
             for value in command.parameters]
    providers = "".join(name + " " for name in dict.fromkeys(command.required_by))
    lengths = "".join(value.length.replace(" ", "") + " " for value in command.parameters)
    return f'  {{invoke<{", ".join(types)}>, "{providers}", "{lengths}"}},'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    registry.add_arguments(parser)
    arguments = parser.parse_args()
    commands = registry.load(arguments).commands
    core = [command for command in commands
            if any(name.startswith("GL_VERSION_") for name in command.required_by)]
    registry.write(arguments.output / "gl_entries.h",
                   ["#pragma once", "namespace glfathom::replay::driver::gl {", *map(_entry, core), "}"])
    registry.write(arguments.output / "dispatch_table.inc",
                   ["constexpr Dispatch kDispatch[] = {", *map(_row, commands), "};"])


if __name__ == "__main__":
    main()
