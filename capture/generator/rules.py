"""Turns the rule files and the registry's lengths into the C++ statements that run around each call."""
import re
from dataclasses import dataclass, field
from pathlib import Path

from registry import Command, Parameter

C_TYPES = {
    "Void": "uint8_t", "Char": "char", "String": "uint64_t", "Boolean": "uint8_t", "Int8": "int8_t",
    "Uint8": "uint8_t", "Int16": "int16_t", "Uint16": "uint16_t", "Int32": "int32_t", "Uint32": "uint32_t",
    "Int64": "int64_t", "Uint64": "uint64_t", "Float": "float", "Double": "double", "Enum": "uint32_t",
    "Bitfield": "uint32_t", "Handle": "uint64_t",
}
UNSIZED = "record_unsized()"

_VENDOR = re.compile(
    "(3DFX|AMD|ANDROID|ANGLE|APPLE|ARB|ATI|EXT|GREMEDY|IBM|IMG|INTEL|KHR|MESA|NOK|NVX?|OES|OML|QCOM"
    "|SGI[SX]?|SUNX?)$")
# Lower-case words in a rule are arguments, unless they are called, qualified, or one of these.
_ARGUMENT = re.compile(r'"[^"]*"|(?<![\w:])[a-z]\w*(?:\?[\w]+)*(?![\w(<{:])')
_NOT_ARGUMENTS = {"call", "if", "true", "false", "nullptr", "int64_t"}
# These may stand between glBegin and glEnd, where glGetError may not.
_INSIDE_PRIMITIVE = re.compile(
    r"gl(Begin$|CallLists|Material|MultiTexCoord[1-4P]|\w+P[1-4]ui|(Vertex|Normal)Stream)")
_ENUM_AS_INTEGER = re.compile(r"gl\w*(Tex(ture)?Parameter|SamplerParameter|TexEnv|TexGen|Fog|LightModel)i")


@dataclass
class Rule:
    functions: re.Pattern[str]
    selector: str
    text: str
    used: bool = False


@dataclass
class Hooks:
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    incomplete: bool = False  # the trace may lack some of this function's data
    always_watched: bool = False  # the driver's error is recorded for each call


def _read(path: Path) -> list[Rule]:
    rows = [line.split(None, 2) for line in path.read_text().splitlines() if line and line[0] != "#"]
    return [Rule(re.compile(functions), selector, text) for functions, selector, text in rows]


def values_of(command: Command) -> list[Parameter]:
    return command.parameters + ([command.result] if command.result else [])


def enum_parameters(command: Command) -> int:
    """A bit for each parameter whose values the driver may know and replay may not."""
    if command.api != "Gl" or _INSIDE_PRIMITIVE.match(command.name):
        return 0
    takes_integer = _ENUM_AS_INTEGER.fullmatch(_VENDOR.sub("", command.name)) is not None
    return sum(1 << index for index, value in enumerate(command.parameters) if not value.is_pointer
               and (value.value_type in ("Enum", "Bitfield") or (takes_integer and value.name == "param")))


def _bind(text: str, command: Command) -> str | None:
    """The text with each argument's name replaced by its value, or None if the function lacks one."""
    values = {value.name: (index, value) for index, value in enumerate(values_of(command))}
    missing = []

    def replace(match: re.Match[str]) -> str:
        for name in match[0].split("?"):
            if name in values:
                index, value = values[name]
                return f"call.pointer({index})" if value.is_pointer else f"int64_t(call.word({index}))"
            if name in _NOT_ARGUMENTS or not name[0].islower():
                return name
        missing.append(match[0])
        return ""

    bound = _ARGUMENT.sub(replace, text)
    return None if missing else bound


def _default_rule(command: Command, pointer: Parameter) -> list[str]:
    """What the registry and the naming conventions say, as rules to try in turn."""
    length = pointer.length if re.fullmatch(r"\w+( ?[*/] ?\d+)?", pointer.length) else ""
    if pointer.value_type == "String":
        return ["record_strings(count?uniformCount)"]
    if pointer.value_type == "Char" and pointer.is_output and pointer.name != "result":
        return [f"record_output_text({length or 'bufSize?maxLength'})"]
    if pointer.value_type == "Char":
        return [f"record_text({length})"]
    rules = [length] if length else []
    if pointer.value_type != "Void" and (not pointer.length or "pname" in pointer.length):
        rules.append("value_count(pname)")
        if command.api != "Gl" and pointer.is_output and pointer.name != "result":
            rules.append("1")
    return rules


class Rules:
    def __init__(self, folder: Path, commands: list[Command]) -> None:
        self._pointers = _read(folder / "pointer_rules.txt")
        self._hooks = _read(folder / "hooks.txt")
        self._commands = {command.name: command for command in commands}

    def unused(self) -> list[str]:
        return [rule.functions.pattern for rule in self._pointers + self._hooks if not rule.used]

    def hooks_for(self, command: Command) -> Hooks:
        hooks = Hooks()
        for rule in self._matching(self._hooks, command):
            statement = self._bind_either(rule.text, command)
            if statement is None:
                raise ValueError(f"{command.name} lacks an argument of {rule.text}")
            rule.used = True
            hooks.incomplete |= statement.startswith("record_omission")
            hooks.always_watched |= rule.selector == "verdict"
            (hooks.before if rule.selector == "before" else hooks.after).append(statement)
        outputs: list[str] = []
        for index, value in enumerate(values_of(command)):
            if not value.is_pointer:
                continue
            statement = self._pointer_statement(command, index, value)
            hooks.incomplete |= statement.startswith("record_unsized")
            if not statement.startswith("record_address"):
                is_input = not value.is_output or "attribute" in statement or value.name == "rects"
                (hooks.before if is_input else outputs).append(statement)
        hooks.after = outputs + hooks.after
        return hooks

    def _alias(self, command: Command) -> Command:
        alias = self._commands.get(command.alias)
        return alias if alias and len(alias.parameters) == len(command.parameters) else command

    def _matching(self, rules: list[Rule], command: Command) -> list[Rule]:
        names = {command.name, _VENDOR.sub("", command.name), self._alias(command).name}
        return [rule for rule in rules if any(rule.functions.fullmatch(name) for name in names)]

    def _bind_either(self, text: str, command: Command) -> str | None:
        """An alias may name its arguments differently, and the rules use the core function's names."""
        return _bind(text, self._alias(command)) or _bind(text, command)

    def _pointer_expression(self, command: Command, index: int, pointer: Parameter) -> str:
        core_values = values_of(self._alias(command))
        core_pointer = core_values[index] if index < len(core_values) else pointer
        for rule in self._matching(self._pointers, command):
            if re.fullmatch(rule.selector, pointer.name) or re.fullmatch(rule.selector, core_pointer.name):
                if expression := self._bind_either(rule.text, command):
                    rule.used = True
                    return expression
        for owner, value in ((self._alias(command), core_pointer), (command, pointer)):
            for text in _default_rule(owner, value):
                if expression := _bind(text, owner):
                    return expression
        return UNSIZED

    def _pointer_statement(self, command: Command, index: int, pointer: Parameter) -> str:
        element = C_TYPES[pointer.value_type]
        expression = self._pointer_expression(command, index, pointer).replace("Element{", element + "{")
        if not expression.startswith("record_"):
            expression = f"record_array({expression}, sizeof({element}))"
        function, arguments = expression.split("(", 1)
        return f"{function}(call, {index}{'' if arguments == ')' else ', '}{arguments}"
