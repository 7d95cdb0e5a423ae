#!/usr/bin/env python3
"""Runs `rxnrun simulate` on the time-course cases of the SBML Test Suite, and compares it with the suite's results.

The suite is at https://github.com/sbmlteam/sbml-test-suite, and its cases/semantic/README.md defines the files.
The status is 1 if any case is wrong or failed.
"""
import argparse
import csv
import enum
import math
import re
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

Table = list[list[float]]

REFUSAL = re.compile(r"error: .*(not supported|unsupported)")
TIME_COURSE = re.compile(r"(?m)^testType:\s*TimeCourse\b")


class Verdict(enum.Enum):
    PASSED = "passed"
    REFUSED = "refused"  # The program says that it does not support the model.
    WRONG = "wrong"  # It claims success, and its numbers are not the suite's.
    FAILED = "failed"  # Anything else: another error, a crash, or no end in time.


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    reason: str = ""


@dataclass(frozen=True)
class Settings:
    start: Fraction
    duration: Fraction
    steps: int
    columns: list[str]  # As --select spells them: S is an amount, and [S] a concentration.
    absolute: float
    relative: float


def case_text(case: Path, suffix: str) -> str:
    return (case / f"{case.name}-{suffix}").read_text(encoding="utf-8", errors="replace")


def names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def read_settings(case: Path) -> Settings:
    fields = dict(re.findall(r"(?m)^(\w+):(.*)$", case_text(case, "settings.txt")))
    concentrations = names(fields["concentration"])
    columns = [f"[{name}]" if name in concentrations else name for name in names(fields["variables"])]
    return Settings(Fraction(fields["start"]), Fraction(fields["duration"]), int(fields["steps"]), columns,
                    float(fields["absolute"]), float(fields["relative"]))


def read_table(text: str) -> Table:
    """The rows under the header, which is optional. float() reads the suite's NaN, INF and -INF in any case."""
    rows = list(csv.reader(line for line in text.splitlines() if line.strip()))
    has_header = bool(rows) and rows[0][0].strip()[:1].isalpha()
    return [[float(cell) for cell in row] for row in rows[has_header:]]


def model_file(case: Path, level: str | None) -> Path | None:
    """The model in the given level and version, or else in the newest that the case has."""
    return max(case.glob(f"{case.name}-sbml-{level or 'l?v?'}.xml"), default=None)


def grid(settings: Settings) -> tuple[int, slice]:
    """A run starts at 0. Gives the size of an even grid from there that holds the case's times, and their rows."""
    lead = settings.start / settings.duration * settings.steps
    return lead.numerator + settings.steps * lead.denominator + 1, slice(lead.numerator, None, lead.denominator)


def agrees(found: float, expected: float, settings: Settings) -> bool:
    if math.isnan(expected):
        return math.isnan(found)
    if math.isinf(expected):
        return found == expected
    return abs(found - expected) <= settings.absolute + settings.relative * abs(expected)


def compare(found: Table, expected: Table, settings: Settings) -> Outcome:
    columns = ["time", *settings.columns]
    if len(found) != len(expected) or any(len(row) != len(columns) for row in found):
        return Outcome(Verdict.WRONG, f"the output is not {len(expected)} rows of {len(columns)} columns")
    for row, expected_row in zip(found, expected):
        for name, value, expected_value in zip(columns, row, expected_row, strict=True):
            if not agrees(value, expected_value, settings):
                return Outcome(Verdict.WRONG, f"{name} is {value} at t = {row[0]}, and should be {expected_value}")
    return Outcome(Verdict.PASSED)


def explain_stop(status: int, messages: str) -> Outcome:
    """A refusal counts only if every error is one."""
    errors = [line[line.index("error: "):] for line in messages.splitlines() if "error: " in line]
    others = [error for error in errors if not REFUSAL.match(error)]
    if status == 1 and errors and not others:
        return Outcome(Verdict.REFUSED, errors[0].removeprefix("error: "))
    return Outcome(Verdict.FAILED, f"status {status}: {(others or errors or ['no message'])[0]}")


def judge(model: Path, program: str, timeout: float) -> Outcome:
    settings = read_settings(model.parent)
    expected = read_table(case_text(model.parent, "results.csv"))
    points, rows = grid(settings)
    command = [program, "simulate", str(model), "--to", str(float(settings.start + settings.duration)),
               "--points", str(points), "--select", ",".join(settings.columns)]
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=timeout)
    except subprocess.TimeoutExpired:
        return Outcome(Verdict.FAILED, f"no end after {timeout:g} s")
    if done.returncode != 0:
        return explain_stop(done.returncode, done.stderr)
    try:
        found = read_table(done.stdout)
    except ValueError as error:
        return Outcome(Verdict.WRONG, f"the output is not a table of numbers: {error}")
    return compare(found[rows], expected, settings)


def case_range(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def find_models(suite: Path, wanted: list[range], level: str | None) -> list[Path]:
    cases = sorted(suite.glob("cases/semantic/" + "[0-9]" * 5))
    chosen = [case for case in cases if not wanted or any(int(case.name) in numbers for numbers in wanted)]
    time_courses = [case for case in chosen if TIME_COURSE.search(case_text(case, "model.m"))]
    return [model for case in time_courses if (model := model_file(case, level))]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="a checkout of the suite")
    parser.add_argument("program", help="the path of rxnrun")
    parser.add_argument("--cases", type=case_range, nargs="+", default=[], metavar="N[-M]", help="only these cases")
    parser.add_argument("--level", metavar="lXvY", help="only this form of SBML; by default, each case's newest")
    parser.add_argument("--jobs", type=int, default=1, help="how many cases run at once; 1 by default")
    parser.add_argument("--timeout", type=float, default=60, help="the seconds that a case may take; 60 by default")
    parser.add_argument("--verbose", action="store_true", help="also list the cases that pass or are refused")
    return parser


def run_all(models: list[Path], options: argparse.Namespace) -> Counter[Verdict]:
    totals: Counter[Verdict] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        for model, outcome in zip(models, pool.map(lambda m: judge(m, options.program, options.timeout), models)):
            totals[outcome.verdict] += 1
            if options.verbose or outcome.verdict in (Verdict.WRONG, Verdict.FAILED):
                print(f"{model.parent.name} {outcome.verdict.value}: {outcome.reason}".removesuffix(": "), flush=True)
    return totals


def main() -> int:
    parser = make_parser()
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if not shutil.which(options.program):
        parser.error(f"{options.program} is not a program")
    models = find_models(options.suite, options.cases, options.level)
    if not models:
        parser.error(f"no time-course case was selected in {options.suite / 'cases/semantic'}")
    totals = run_all(models, options)
    print(", ".join(f"{totals[verdict]} {verdict.value}" for verdict in Verdict) + f", of {len(models)}")
    return 1 if totals[Verdict.WRONG] or totals[Verdict.FAILED] else 0


if __name__ == "__main__":
    sys.exit(main())
