"""Writes the manual page and the bash completion from what `glfathom --help` prints, so that they agree."""

import argparse
import gzip
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
HELP_COLUMN = 30


@dataclass
class Entry:
    names: list[str]
    value: str
    required: bool
    text: str


@dataclass
class Command:
    name: str
    summary: str
    positionals: list[Entry]
    options: list[Entry]
    examples: list[str]


def output_of(*words: str) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def section(text: str, title: str) -> list[str]:
    found = re.search(rf"^{title}:\n((?: .*\n)+)", text, re.MULTILINE)
    return found.group(1).splitlines() if found else []


def entries(lines: list[str]) -> list[Entry]:
    result: list[Entry] = []
    for line in lines:
        if not line[:HELP_COLUMN].strip():
            result[-1].text = f"{result[-1].text} {line.strip()}".strip()
            continue
        # A long name pushes its help to the next line.
        split = HELP_COLUMN if line[HELP_COLUMN - 1:HELP_COLUMN] == " " else len(line)
        names, *rest = line[:split].split()
        value = " ".join(word for word in rest if word != "REQUIRED")
        result.append(Entry(names.split(","), value, "REQUIRED" in rest, line[split:].strip()))
    return [entry for entry in result if "--help" not in entry.names]


def read_commands(program: str) -> list[Command]:
    commands = []
    for entry in entries(section(output_of(program, "--help"), "Subcommands")):
        text = output_of(program, entry.names[0], "--help")
        examples = [line.strip() for line in section(text, "Examples")]
        commands.append(Command(entry.names[0], entry.text, entries(section(text, "Positionals")),
                                entries(section(text, "Options")), examples))
    if not commands or not all(command.options and command.examples for command in commands):
        raise SystemExit(f"{program} --help lacks commands, options or examples")
    return commands


def roff(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def manual_section(command: Command) -> str:
    usage = [f"{option.names[0]} {option.value}" for option in command.options if option.required]
    for entry in command.positionals:
        name = entry.names[0] + entry.value
        usage += ["-- PROGRAM [ARGUMENT...]" if name == "PROGRAM..." else name if entry.required
                  else f"[{name}]"]
    lines = [".SS " + roff(" ".join(["glfathom", command.name, "[OPTIONS]", *usage])),
             roff(command.summary + ".")]
    for entry in command.positionals + command.options:
        value = f" \\fI{roff(entry.value)}\\fR" if entry in command.options and entry.value else ""
        lines += [".TP", ", ".join(f"\\fB{roff(name)}\\fR" for name in entry.names) + value,
                  roff(entry.text + ".")]
    return "\n".join([*lines, ".PP", ".EX", *map(roff, command.examples), ".EE"])


def completion_case(command: Command) -> str:
    options = " ".join(name for option in command.options for name in option.names)
    values = " ".join(f"[{name}]={option.value}" for option in command.options if option.value
                      for name in option.names)
    return (f"    {command.name})\n      options='{options}'\n      values=({values})\n"
            f"      operand={command.positionals[0].names[0]} ;;")


def filled(template: str, **fields: str) -> bytes:
    text = (HERE / template).read_text()
    for name, value in fields.items():
        text = text.replace(f"@{name}@", value)
    return text.encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    commands = read_commands(arguments.program)
    version = output_of(arguments.program, "--version").split()[-1]
    page = filled("glfathom.1.in", VERSION=version, COMMANDS="\n".join(map(manual_section, commands)))
    for name, contents in {"glfathom.1": page, "glfathom-inspector.1": b".so man1/glfathom.1\n"}.items():
        (arguments.folder / f"{name}.gz").write_bytes(gzip.compress(contents, mtime=0))
    (arguments.folder / "glfathom.bash").write_bytes(
        filled("glfathom.bash.in", NAMES=" ".join(command.name for command in commands),
               CASES="\n".join(map(completion_case, commands))))


if __name__ == "__main__":
    main()
