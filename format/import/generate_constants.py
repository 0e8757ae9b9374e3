"""Writes the GLX, EGL and WGL constants that import reads out of attribute lists.

Their own headers would bring in Xlib and windows.h.
"""
import argparse

import registry


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    registry.add_arguments(parser)
    arguments = parser.parse_args()
    values = {enum.name: enum.value for enum in registry.load(arguments).enums if enum.api != "Gl"}
    registry.write(arguments.output / "window_constants.h",
                   ["#pragma once"] + [f"#define {name} 0x{value:04X}" for name, value in values.items()])


if __name__ == "__main__":
    main()
