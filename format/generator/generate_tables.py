"""Writes the function and enum tables that format/registry/ serves."""
import argparse
import re

import registry
from registry import Command, Enum, Parameter, Registry


def _boolean(value: bool) -> str:
    return "true" if value else "false"


def _group_numbers(source: Registry) -> dict[str, int]:
    names = sorted({group for enum in source.enums for group in enum.groups})
    return {name: number for number, name in enumerate(names, 1)}


def _function_ids(source: Registry) -> list[str]:
    return (["#pragma once", "#include <cstdint>", "namespace glfathom::format {",
             "enum class Function : uint16_t {"]
            + [f"  {command.name}," for command in source.commands]
            + ["  Unknown,", "};", "}"])


def _constants(source: Registry) -> list[str]:
    lines = ["#pragma once"]
    for enum in source.enums:
        if enum.api == "Gl":
            lines += [f"#ifndef {enum.name}", f"#define {enum.name} 0x{enum.value:04X}", "#endif"]
    return lines


def _parameter_row(parameter: Parameter, groups: dict[str, int]) -> str:
    object_class = parameter.object_class.title().replace(" ", "") or "NoObject"
    return (f'  {{"{parameter.name}", ValueType::{parameter.value_type}, {_boolean(parameter.is_pointer)}, '
            f"{_boolean(parameter.is_output)}, ObjectClass::{object_class}, "
            f"EnumGroup{{{groups.get(parameter.group, 0)}}}}},")


def _canonical(command: Command, commands: dict[str, Command]) -> str:
    target = commands.get(command.alias)
    if target is None or len(target.parameters) != len(command.parameters):
        return command.name
    return _canonical(target, commands)


def _function_table(source: Registry) -> list[str]:
    groups = _group_numbers(source)
    commands = {command.name: command for command in source.commands}
    parameters: list[str] = []
    functions: list[str] = []
    for command in source.commands:
        values = command.parameters + ([command.result] if command.result else [])
        functions.append(
            f'  {{"{command.name}", Function::{command.name}, Function::{_canonical(command, commands)}, '
            f"Api::{command.api}, {_boolean(command.result is not None)}, {_boolean(command.in_core)}, "
            f"{_boolean(command.in_es)}, {{kParameters + {len(parameters)}, {len(values)}}}}},")
        parameters += [_parameter_row(value, groups) for value in values]
    return (["constexpr ParameterInfo kParameters[] = {"] + parameters + ["};"]
            + ["constexpr FunctionInfo kFunctions[] = {"] + functions + ["};"])


_VENDORS = set("3DFX AMD ANGLE APPLE ARM ATI HP IBM IMG INGR INTEL MESA NV NVX OML OVR PGI QCOM SGI SGIS "
               "SGIX SUN VIV WIN".split())


def _preference(enum: Enum) -> int:
    """Of the names for one value, the core name is shown first and a vendor's last."""
    suffix = enum.name.rpartition("_")[2]
    if suffix in ("ARB", "KHR", "EXT", "OES"):
        return 2
    if suffix in _VENDORS:
        return 3
    return 1 if re.search(r"_BIT\d*$|_BITS?_|_ALL_.*BITS$", enum.name) else 0


def _enum_table(source: Registry) -> list[str]:
    groups = _group_numbers(source)
    enums = sorted((enum for enum in source.enums if enum.value < 2**32),
                   key=lambda enum: (enum.value, _preference(enum)))
    members: list[str] = []
    rows = []
    for enum in enums:
        numbers = [str(groups[group]) for group in enum.groups]
        rows.append(f'  {{"{enum.name}", {enum.value}U, Api::{enum.api}, {len(members)}, {len(numbers)}}},')
        members += numbers
    return (["constexpr const char* kGroupNames[] = {", '  "",'] + [f'  "{name}",' for name in groups]
            + ["};", "constexpr uint16_t kGroupsOfEnums[] = {" + ",".join(members) + "};"]
            + ["constexpr EnumEntry kEnums[] = {"] + rows + ["};"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    registry.add_arguments(parser)
    arguments = parser.parse_args()
    source = registry.load(arguments)
    registry.write(arguments.output / "function_ids.h", _function_ids(source))
    registry.write(arguments.output / "gl_constants.h", _constants(source))
    registry.write(arguments.output / "function_table.inc", _function_table(source))
    registry.write(arguments.output / "enum_table.inc", _enum_table(source))


if __name__ == "__main__":
    main()
