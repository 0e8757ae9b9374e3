"""Runs real programs and piglit against glfathom, and compares the outcomes with outcomes.txt."""
import argparse
import os
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from harness import HERE, Failure, Outcome
from parts import Part, all_parts
from recordings import Recordings

_OUTCOMES = HERE / "outcomes.txt"
_HEADING = "# part | test | pass or fail | the cause of a failure\n"

Causes = dict[tuple[str, str], str]  # by part and test; empty for a pass


def read_outcomes() -> Causes:
    causes = {}
    for line in _OUTCOMES.read_text().splitlines():
        if line and not line.startswith("#"):
            part, test, verdict, *cause = (column.strip() for column in line.split("|", 3))
            if verdict != ("fail" if any(cause) else "pass"):
                sys.exit(f"{_OUTCOMES}: a failure needs a cause, and a pass has none: {line}")
            causes[part, test] = "".join(cause)
    return causes


def write_outcomes(causes: Causes) -> None:
    lines = [f"{part} | {test} | {'fail | ' + cause if cause else 'pass'}\n"
             for (part, test), cause in sorted(causes.items())]
    _OUTCOMES.write_text(_HEADING + "".join(lines))


def attempt(part: Part, test: str) -> Outcome:
    try:
        return part.run_test(test)
    except (Failure, OSError) as failure:
        return Outcome(str(failure))


def run_part(part: Part, tests: list[str], expected: Causes, jobs: int) -> Causes:
    """Gives the outcomes that are not as expected."""
    changes: Causes = {}
    totals: Counter[str] = Counter()
    passed = 0
    print(f"{part.name}: {part.summary}", flush=True)
    pool = ThreadPoolExecutor(jobs)
    try:
        for test, outcome in zip(tests, pool.map(partial(attempt, part), tests)):
            totals.update(outcome.counts)
            passed += not outcome.cause
            known = expected.get((part.name, test))
            if known is None or bool(known) != bool(outcome.cause):
                changes[part.name, test] = outcome.cause
                label = "NEW" if known is None else "CHANGED"
                print(f"  {label} {test}: {outcome.cause or 'pass'}", flush=True)
            elif outcome.cause:
                print(f"  known failure {test}: {outcome.cause}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    figures = [f"{passed} of {len(tests)} pass ({passed / len(tests):.1%})"]
    figures += [f"{count} {name.replace('_', ' ')}" for name, count in totals.items()]
    if totals["agreed"]:
        figures.append(f"skipped are {totals['skipped'] / totals['agreed']:.1%} of agreed")
    print("  " + ", ".join(figures), flush=True)
    return changes


def parse_arguments() -> argparse.Namespace:
    parts = all_parts(Recordings(False), 0)
    parser = argparse.ArgumentParser(
        prog="scripts/conformance", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "".join(f"  {part.name:14} {part.summary}\n" for part in parts))
    parser.add_argument("parts", nargs="*", metavar="PART", help="the parts to run (default: all)")
    parser.add_argument("-k", "--only", metavar="RE", default="", help="only the tests that match")
    parser.add_argument("--reuse", action="store_true", help="use the traces of an earlier run")
    parser.add_argument("--update", action="store_true", help="write changed outcomes to outcomes.txt")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), metavar="N", help="tests at a time")
    parser.add_argument("--sample", type=int, default=200, metavar="N",
                        help="shader tests for each GLSL version (default: 200)")
    arguments = parser.parse_args()
    try:
        arguments.only = re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only is not a regular expression: {error}")
    for name in set(arguments.parts) - {part.name for part in parts}:
        parser.error(f"there is no part '{name}'")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    expected = read_outcomes()
    changes: Causes = {}
    count = 0
    for part in all_parts(Recordings(arguments.reuse), arguments.sample):
        if arguments.parts and part.name not in arguments.parts:
            continue
        listed = [test for name, test in expected if name == part.name]
        if part.name == "reach" and listed and not any(map(arguments.only.search, listed)):
            continue  # its tests are known only once they have all run
        try:
            tests = [test for test in part.tests() if arguments.only.search(test)]
        except (Failure, OSError) as failure:
            sys.exit(f"{part.name}: {failure}")
        count += len(tests)
        if tests:
            changes |= run_part(part, tests, expected, arguments.jobs)
        for test in filter(arguments.only.search, set(listed) - set(tests)):
            print(f"  MISSING {test}")
            changes[part.name, test] = "it did not run"
    if count == 0:
        sys.exit("no test matches")
    if arguments.update:
        write_outcomes(expected | changes)
    print(f"{len(changes)} of {count} outcomes differ from {_OUTCOMES.name}" + "; updated" * arguments.update)
    return 1 if changes and not arguments.update else 0


if __name__ == "__main__":
    sys.exit(main())
