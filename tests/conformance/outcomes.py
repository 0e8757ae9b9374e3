"""Reads and writes outcomes.txt, the committed result of every test."""
import sys

from harness import HERE, Outcome

OUTCOMES = HERE / "outcomes.txt"
_HEADING = "# part | test | pass, nothing to check, or fail | the cause of a failure\n"

VARIES = "varies:"  # starts the cause of a failure that only some runs show

Outcomes = dict[tuple[str, str], Outcome]  # by part and test


def read_outcomes() -> Outcomes:
    outcomes = {}
    for line in OUTCOMES.read_text().splitlines():
        if line and not line.startswith("#"):
            part, test, verdict, *cause = (column.strip() for column in line.split("|", 3))
            outcomes[part, test] = Outcome("".join(cause), checked=verdict != "nothing to check")
            if verdict != outcomes[part, test].verdict:
                sys.exit(f"{OUTCOMES}: a failure needs a cause, and no other verdict has one: {line}")
    return outcomes


def write_outcomes(outcomes: Outcomes) -> None:
    lines = [" | ".join(filter(None, (part, test, outcome.verdict, outcome.cause))) + "\n"
             for (part, test), outcome in sorted(outcomes.items())]
    OUTCOMES.write_text(_HEADING + "".join(lines))
