"""Writes the capture library's wrappers, and the table of what runs around each."""
import argparse
from pathlib import Path

import limits
import registry
from registry import Command, Parameter
from rules import C_TYPES, Rules, enum_parameters


def _c_type(value: Parameter | None) -> str:
    if value is None:
        return "void"
    return "uint64_t" if value.is_pointer else C_TYPES[value.value_type]


def _wrapper(command: Command, rules: Rules) -> str:
    types = [_c_type(parameter) for parameter in command.parameters]
    declared = ", ".join(f"{c_type} a{index}" for index, c_type in enumerate(types))
    passed = "".join(f"a{index}, " for index in range(len(types)))
    signature = ", ".join([_c_type(command.result)] + types)
    hooks = rules.hooks_for(command)
    intercept = ("intercept" if command.result or hooks.before or hooks.after
                 else "intercept_with_enums" if enum_parameters(command) else "intercept_plain")
    return (f"{_c_type(command.result)} {command.name}({declared}) "
            f"{{ return Signature<{signature}>::{intercept}({passed}Function::{command.name}); }}")


def _wrappers(commands: list[Command], rules: Rules) -> list[str]:
    offsets, names = [], []
    size = 0
    for command in commands:
        offsets.append(str(size))
        names.append(f'  "{command.name}\\0"')
        size += len(command.name) + 1
    addresses = [f"  (void*)&{command.name}," if command.api != "Wgl" else "  nullptr,"
                 for command in commands]
    return (['#include "capture/library/core/call.h"', "using namespace glfathom::capture;",
             "#pragma GCC visibility push(default)", 'extern "C" {']
            + [_wrapper(command, rules) for command in commands if command.api != "Wgl"]
            + ["}", "#pragma GCC visibility pop", "static void* const kWrappers[] = {"] + addresses
            + ["};", "static const char kNames[] ="] + names
            + [";", "static const uint32_t kNameOffsets[] = {" + ",".join(offsets) + "};",
               "void* glfathom::capture::wrapper_of(Function id) { return kWrappers[size_t(id)]; }",
               "const char* glfathom::capture::function_name(Function id) {",
               "  return kNames + kNameOffsets[size_t(id)];", "}"])


def _limit_row(limit: limits.Limit) -> str:
    versions = ", ".join(str(limit.since.get(profile, 0)) for profile in ("compatibility", "core", "es"))
    extensions = "".join(name + " " for name in dict.fromkeys(limit.extensions))
    return f'  {{{limit.value}, {versions}, "{extensions}", {str(limit.indexed).lower()}}},'


def _hooks(commands: list[Command], rules: Rules, registry_folder: Path) -> tuple[list[str], list[str]]:
    """The source of the table, and the names of the functions whose data it cannot all capture."""
    bodies: dict[str, str] = {}
    rows, incomplete = [], []

    def function_for(statements: list[str]) -> str:
        body = "".join(f"{statement}; " for statement in statements)
        return bodies.setdefault(body, f"hook_{len(bodies)}") if body else "nullptr"

    for command in commands:
        if command.api == "Wgl":
            rows.append("  {},")
            continue
        hooks = rules.hooks_for(command)
        has_result = str(command.result is not None).lower()
        rows.append(f"  {{{function_for(hooks.before)}, {function_for(hooks.after)}, "
                    f"{len(command.parameters)}, {has_result}, {str(hooks.always_watched).lower()}, "
                    f"{enum_parameters(command)}}},  // {command.name}")
        if hooks.incomplete:
            incomplete.append(command.name)
    if rules.unused():
        raise ValueError(f"these rules match nothing: {rules.unused()}")
    return (['#include "capture/library/hooks.h"', "namespace glfathom::capture {"]
            + [f"static void {name}([[maybe_unused]] Call& call) {{ {body}}}"
               for body, name in bodies.items()]
            + ["const EntryPoint kEntryPoints[] = {"] + rows + ["};", "static const LimitName kLimits[] = {"]
            + [_limit_row(limit) for limit in limits.read(registry_folder / "gl.xml")]
            + ["};", "std::span<const LimitName> limit_names() { return kLimits; }", "}"]), incomplete


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    registry.add_arguments(parser)
    arguments = parser.parse_args()
    commands = registry.load(arguments).commands
    rules = Rules(Path(__file__).parent, commands)
    hooks, incomplete = _hooks(commands, rules, arguments.registry)
    registry.write(arguments.output / "wrappers.cpp", _wrappers(commands, rules))
    registry.write(arguments.output / "hooks.cpp", hooks)
    registry.write(arguments.output / "incomplete_functions.txt", incomplete)


if __name__ == "__main__":
    main()
