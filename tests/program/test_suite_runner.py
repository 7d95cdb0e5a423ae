"""The runner for the SBML Test Suite, on a tiny suite whose results are closed forms."""
import math
import sys

from program import PROGRAM, ROOT, ProgramTest

RUNNER = ROOT / "tests/suites/sbml_suite.py"

# The amount of S is 6·exp(−t), in a compartment of size 2.
DECAY = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfCompartments><compartment id="cell" size="2" constant="true"/></listOfCompartments>
<listOfSpecies><species id="S" compartment="cell" initialAmount="6" hasOnlySubstanceUnits="true"
  boundaryCondition="false" constant="false"/></listOfSpecies>
<listOfParameters>
  <parameter id="p" value="1" constant="false"/><parameter id="high" value="INF" constant="true"/>
  <parameter id="low" value="-INF" constant="true"/><parameter id="none" value="NaN" constant="true"/>
</listOfParameters>
<listOfRules><rateRule variable="S">
  <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci>S</ci></apply></math>
</rateRule></listOfRules>
</model></sbml>
"""
ALGEBRAIC = DECAY.replace("</listOfRules>", """<algebraicRule>
  <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>S</ci></math>
</algebraicRule></listOfRules>""")
SETTINGS = {"start": 0, "duration": 2, "steps": 4, "variables": "S", "absolute": 1e-9, "relative": 1e-4, "amount": "S",
            "concentration": ""}


def amount(time):
    return 6 * math.exp(-time)


class SuiteRunner(ProgramTest):
    def add_case(self, number, result=amount, model=DECAY, kind="TimeCourse", **changes):
        settings = SETTINGS | changes
        times = [settings["start"] + settings["duration"] * i / settings["steps"] for i in range(settings["steps"] + 1)]
        stem = f"cases/semantic/{number:05}/{number:05}"
        (self.folder / stem).parent.mkdir(parents=True)
        self.write("".join(f"{key}: {value}\r\n" for key, value in settings.items()), f"{stem}-settings.txt")
        self.write(f"time,{settings['variables']}\n" + "".join(f"{t},{result(t)}\n" for t in times),
                   f"{stem}-results.csv")
        self.write(f"(*\ntestType:      {kind}\n*)\n", f"{stem}-model.m")
        self.write(model, f"{stem}-sbml-l3v2.xml")

    def run_suite(self, *options, status=0):
        return self.execute([sys.executable, RUNNER, self.folder, PROGRAM, *options], status=status).stdout

    def test_right_cases_pass(self):
        self.add_case(1)
        self.add_case(2, lambda t: amount(t) / 2, amount="", concentration="S")
        self.add_case(3, start=0.75)
        self.add_case(4, lambda t: "INF,-inf,NaN", variables="high, low, none", amount="")
        self.assertEqual(self.run_suite("--jobs", 2), "4 passed, 0 refused, 0 wrong, 0 failed, of 4\n")

    def test_the_tolerances_part_right_from_wrong(self):
        self.add_case(1, lambda t: amount(t) * (1 + 0.9e-4))
        self.add_case(2, lambda t: amount(t) * (1 + 1.1e-4 * (t == 2)))
        self.add_case(3, lambda t: amount(t) + 0.009, absolute=0.01, relative=0)
        self.add_case(4, lambda t: amount(t) + 0.011, absolute=0.01, relative=0)
        self.assertRegex(self.run_suite(status=1), r"\A00002 wrong: S is 0\.8120\d* at t = 2\.0, .*\n00004 wrong: .*\n"
                                                   r"2 passed, 0 refused, 2 wrong, 0 failed, of 4\n\Z")

    def test_infinity_and_nan_match_only_themselves(self):
        pairs = [("p", "INF"), ("p", "NaN"), ("low", "INF"), ("none", "1"), ("high", "1")]
        for number, (name, expected) in enumerate(pairs, 1):
            self.add_case(number, lambda t: expected, variables=name, amount="")
        self.assertIn("0 passed, 0 refused, 5 wrong, 0 failed", self.run_suite(status=1))

    def test_a_missing_row_is_wrong(self):
        self.add_case(1)
        with (self.folder / "cases/semantic/00001/00001-results.csv").open("a") as results:
            results.write(f"2.5,{amount(2.5)}\n")
        self.assertIn("00001 wrong: the output is not 6 rows", self.run_suite(status=1))

    def test_a_refusal_is_counted_and_is_no_failure(self):
        self.add_case(1, model=ALGEBRAIC)
        self.assertEqual(self.run_suite(), "0 passed, 1 refused, 0 wrong, 0 failed, of 1\n")
        self.assertIn("00001 refused: this algebraic rule", self.run_suite("--verbose"))

    def test_any_other_error_is_a_failure(self):
        self.add_case(1, model=DECAY[:200])
        self.assertRegex(self.run_suite(status=1), r"00001 failed: status 1: .*\n.*0 refused, 0 wrong, 1 failed")

    def test_only_the_chosen_time_courses_run(self):
        for number in range(1, 5):
            self.add_case(number)
        self.add_case(5, kind="FluxBalanceSteadyState")
        self.assertEqual(self.run_suite("--verbose", "--cases", "1", "3-5").splitlines()[:-1],
                         ["00001 passed", "00003 passed", "00004 passed"])

    def test_an_empty_choice_is_no_success(self):
        self.add_case(1)
        self.run_suite("--cases", "2", status=2)
        self.run_suite("--level", "l2v4", status=2)
