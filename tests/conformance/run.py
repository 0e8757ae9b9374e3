"""Runs real programs and piglit against glfathom, and compares the outcomes with outcomes.txt."""
import argparse
import os
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from harness import Failure, NothingToCheck, Outcome
from outcomes import OUTCOMES, VARIES, Outcomes, read_outcomes, write_outcomes
from parts import Part, all_parts
from recordings import Recordings


def attempt(part: Part, test: str) -> Outcome:
    try:
        return part.run_test(test)
    except NothingToCheck:
        return Outcome(checked=False)
    except (Failure, OSError) as failure:
        return Outcome(str(failure))


def run_part(part: Part, tests: list[str], expected: Outcomes, jobs: int) -> Outcomes:
    """Gives the outcomes that are not as expected."""
    changes: Outcomes = {}
    totals: Counter[str] = Counter()
    verdicts: Counter[str] = Counter()
    print(f"{part.name}: {part.summary}", flush=True)
    pool = ThreadPoolExecutor(jobs)
    try:
        for test, outcome in zip(tests, pool.map(partial(attempt, part), tests)):
            totals.update(outcome.counts)
            verdicts[outcome.verdict] += 1
            known = expected.get((part.name, test))
            if known is None or (known.verdict != outcome.verdict and not known.cause.startswith(VARIES)):
                changes[part.name, test] = outcome
                label = "NEW" if known is None else "CHANGED"
                print(f"  {label} {test}: {outcome.cause or outcome.verdict}", flush=True)
            elif outcome.cause:
                print(f"  known failure {test}: {outcome.cause}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    figures = [f"of {len(tests)} tests {verdicts['pass']} pass", f"{verdicts['fail']} fail",
               f"{verdicts['nothing to check']} have nothing to check"]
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
                        help="generated shader tests for each version or group (default: 200)")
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
    changes: Outcomes = {}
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
            changes[part.name, test] = Outcome("it did not run")
    if count == 0:
        sys.exit("no test matches")
    if arguments.update:
        write_outcomes(expected | changes)
    print(f"{len(changes)} of {count} outcomes differ from {OUTCOMES.name}" + "; updated" * arguments.update)
    return 1 if changes and not arguments.update else 0


if __name__ == "__main__":
    sys.exit(main())
