"""Each model in tests/cases beside the answers that closed forms, SymPy, Singular and SciPy give for it."""
import json
import math
import random
import re
from fractions import Fraction

from program import IS_SANITIZED, ROOT, ProgramTest, columns

FUNCTIONS = {name: getattr(math, name) for name in "exp log log10 sqrt floor ceil sin cos tan sinh cosh tanh".split()}
FUNCTIONS |= {"abs": abs, "min": min, "max": max, "if": lambda condition, a, b: a if condition else b, "pi": math.pi}
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")

# A key of a case either has a method check_KEY, or qualifies the check of the key that is named beside it here.
QUALIFIERS = {"model": None, "flags": None, "seconds": None, "time": "status", "never": "error", "formulas": "points"}
# A case's "seconds" guards against a hang. It is stretched so far that a busy machine cannot fail a test.
PATIENCE = 300 if IS_SANITIZED else 20


def value_of(expression, values):
    """Names go through a table, since a model may call a species 'lambda'."""
    def looked_up(match):
        if match[0] in ("and", "or", "not"):
            return match[0]
        is_call = expression[match.end():].startswith("(") or match[0] == "pi"
        return f"{'functions' if is_call else 'values'}[{match[0]!r}]"
    python = NAME.sub(looked_up, expression).replace("^", "**")
    return eval(python, {"functions": FUNCTIONS, "values": values})


def distance_to_chord(point, start, end):
    share = ((point - start) / (end - start)).real if end != start else 0
    return abs(start + min(max(share, 0), 1) * (end - start) - point)


def rank(rows):
    basis = {}
    for row in rows:
        row = [Fraction(entry).limit_denominator(10**6) for entry in row]
        for column, pivot_row in basis.items():
            row = [entry - row[column] * other for entry, other in zip(row, pivot_row)]
        if lead := next(filter(None, row), 0):
            basis[row.index(lead)] = [entry / lead for entry in row]
    return len(basis)


class Cases(ProgramTest):
    def test_every_case(self):
        paths = sorted(ROOT.glob("tests/cases/*/*.json"))
        self.assertGreater(len(paths), 100)
        for path in paths:
            with self.subTest(f"{path.parent.name}/{path.stem}"):
                self.run_case(path, json.loads(path.read_text()))

    def test_a_case_with_wrong_answers_fails(self):
        path = ROOT / "tests/cases/core/competition.json"
        right = json.loads(path.read_text())
        for fault in [{"eigenvalue": []}, {"never": ["error"]}, {"warning": ["."]}, {"says": [{"lack": ["."]}]},
                      {"points": [point | {"eigenvalues": point["eigenvalues"] * 2} for point in right["points"]]}]:
            with self.subTest(fault), self.assertRaises(AssertionError):
                self.run_case(path, right | fault)

    def run_case(self, path, answers):
        self.answers = answers
        self.model = path.with_name(answers.get("model", path.stem + ".rxn"))
        checks = [key for key in answers if key not in QUALIFIERS]
        self.assertTrue(checks)
        for key in answers:
            if key in QUALIFIERS:
                self.assertIn(QUALIFIERS[key], [None, *checks], f"'{key}' qualifies nothing")
            else:
                self.assertTrue(hasattr(self, f"check_{key}"), f"'{key}' is not a key of a case")
        self.report = json.loads(self.ask("report", "--json").stdout) if "sample" in answers else None
        for key in checks:
            getattr(self, f"check_{key}")(answers[key])

    def ask(self, command, *words, status=0):
        return self.rxnrun(command or "report", self.model, *words, *self.answers.get("flags", []), status=status,
                           timeout=PATIENCE * self.answers.get("seconds", 20))

    def equations_of(self, text):
        return json.loads(self.rxnrun("equations", "-", "--json", input=text).stdout)

    def assert_keys(self, answer, known):
        self.assertEqual(set(answer) - set(known.split()), set(), "keys that nothing checks")

    def assert_wording(self, text, wanted, banned):
        text = text.replace(str(self.model), "FILE")
        for pattern in wanted:
            self.assertRegex(text, pattern)
        for pattern in banned:
            self.assertNotRegex(text, pattern)

    def assert_derivation(self, derived, sample):
        self.assertCountEqual(derived["species"], sample["rates"])
        for species, rate in sample["rates"].items():
            self.assert_near(value_of(derived["equations"][species], sample["at"]), rate)
            row = derived["jacobian"].get(species, {})
            for other in {*row, *sample["jacobian"][species]}:
                self.assert_near(value_of(row.get(other, "0"), sample["at"]), sample["jacobian"][species].get(other, 0))

    def assert_same_spectrum(self, found, expected):
        self.assertEqual(len(found), len(expected), f"{found} against {expected}")
        unmatched = [complex(*pair) for pair in found]
        radius = max((math.hypot(*pair) for pair in expected), default=0)
        for pair in expected:
            gaps = [abs(candidate - complex(*pair)) for candidate in unmatched]
            self.assertLessEqual(min(gaps), 1e-5 * math.hypot(*pair) + 1e-9 * radius, f"{pair} is not in {found}")
            del unmatched[gaps.index(min(gaps))]

    def check_fit(self, answer):
        self.assert_keys(answer, "data flags sum_of_squares negative_log_likelihood estimates intervals unidentifiable")
        found = json.loads(self.ask("fit", self.model.with_name(answer["data"]), *answer["flags"], "--json").stdout)
        for key in {"sum_of_squares", "negative_log_likelihood"} & set(answer):
            self.assert_near(found[key], answer[key], 1e-6)
        self.assertCountEqual(found["unidentifiable"], answer["unidentifiable"])
        for name, value in answer["estimates"].items():
            self.assert_near(found["estimates"][name]["value"], value, 1e-3)
            for end, expected in zip(found["estimates"][name]["interval"], answer["intervals"][name], strict=True):
                self.assertIsNone(end) if expected is None else self.assert_near(end, expected, 1e-3)

    def check_sensitivity(self, answer):
        self.assert_keys(answer, "points columns")
        found = columns(self.ask("simulate", "--points", answer["points"]).stdout)
        for name, values in answer["columns"].items():
            for value, expected in zip(found[name], values, strict=True):
                self.assert_near(value, expected, 0, 1e-6 * max(map(abs, values)))

    def check_error(self, patterns):
        self.assert_wording(self.ask("report", status=1).stderr, ["error", *patterns], self.answers.get("never", []))

    def check_warning(self, patterns):
        """An empty list means that there is none."""
        messages = self.ask("report").stderr
        self.assertEqual("warning" in messages, patterns != [], messages)
        self.assert_wording(messages, patterns, [])

    def check_says(self, runs):
        self.assertTrue(runs)
        for run in runs:
            self.assert_keys(run, "command status has lacks")
            done = self.ask(*run.get("command", ["report"]), status=run.get("status", 0))
            on_one_line = re.sub(r"\s+", " ", done.stdout + done.stderr)
            self.assert_wording(on_one_line, run.get("has", []), run.get("lacks", []))

    def check_mended(self, rates):
        equations = self.equations_of(self.ask("check", "--fix").stdout)["equations"]
        self.assertCountEqual(equations, rates)
        draw = random.Random(0)
        point = {name: draw.uniform(1, 2) for name in NAME.findall(" ".join(["t", *rates, *rates.values()]))}
        for species, rate in rates.items():
            self.assert_near(value_of(equations[species], point), value_of(rate, point))

    def check_stretches(self, diagram):
        """A row has a value of the parameter, then the stable equilibria, the unstable, and maybe the stable cycles."""
        self.assert_keys(diagram, "range counts")
        self.assertTrue(diagram["counts"])
        stretches = json.loads(self.ask("bifurcation", diagram["range"], "--json").stdout)["stretches"]
        for row in diagram["counts"]:
            [stretch] = [each for each in stretches if each["from"] < row[0] < each["to"]]
            for key, count in zip(["stable", "unstable", "stable_cycles"], row[1:]):
                self.assertEqual(stretch[key], count, f"{key} at {row[0]}")

    def check_cycles(self, cycles):
        found = json.loads(self.ask("report", "--json").stdout)["cycles"]
        for cycle, expected in zip(found, cycles, strict=True):
            self.assert_near(cycle["period"], expected["period"], 1e-6)
            self.assertEqual(cycle["stability"], expected["stability"])

    def check_fate(self, fate):
        self.assert_keys(fate, "kind lyapunov_exponent")
        run = json.loads(self.ask("report", "--json").stdout)["simulation"]
        self.assertEqual(run["fate"], fate["kind"])
        if "lyapunov_exponent" in fate:
            self.assert_near(run["lyapunov_exponent"], fate["lyapunov_exponent"], 0.15)

    def check_cycle_points(self, diagram):
        self.assert_keys(diagram, "range points")
        found = json.loads(self.ask("bifurcation", diagram["range"], "--json").stdout)["cycle_points"]
        for point, (value, kind) in zip(found, diagram["points"], strict=True):
            self.assertEqual(point["kind"], kind)
            self.assert_near(point["value"], value, 1e-6)

    def check_two_parameters(self, plane):
        self.assert_keys(plane, "ranges points on_curves")
        found = json.loads(self.ask("bifurcation", *plane["ranges"], "--json").stdout)
        widths = [-value_of(each.split("=")[1].replace(":", "-"), {}) for each in plane["ranges"]]

        def place(values):
            return complex(values[0] / widths[0], values[1] / widths[1])

        for point, expected in zip(found["points"], plane["points"], strict=True):
            self.assertEqual(point["kind"], expected[2])
            self.assertLess(abs(place(point["values"]) - place(expected)), 1e-6)
        for sample in plane["on_curves"]:
            gaps = [distance_to_chord(place(sample), place(a), place(b)) for curve in found["curves"]
                    if curve["kind"] == sample[2] for a, b in zip(curve["values"], curve["values"][1:])]
            self.assertLess(min(gaps), 1e-3, sample)

    def at_other_values(self):
        """The report, and parameters a little off its own, at which a formula that is only a number fails."""
        report, draw = json.loads(self.ask("report", "--json").stdout), random.Random(0)
        return report, {name: value * draw.uniform(1.01, 1.1) for name, value in report["parameters"].items()}

    def check_thresholds(self, diagram):
        self.assert_keys(diagram, "range points")
        _, values = self.at_other_values()
        found = json.loads(self.ask("bifurcation", diagram["range"], "--json").stdout)["points"]
        for point, (form, formula) in zip(sorted(found, key=lambda p: p["value"]), diagram["points"], strict=True):
            self.assertEqual(point.get("form", point["kind"]), form)
            self.assert_near(value_of(point["formula"], values), value_of(formula, values))

    def check_invasion(self, formulas):
        report, values = self.at_other_values()
        points = report["equilibria"]["points"]
        found = [value_of(each["number"], values) for point in points for each in point["invasion"]]
        wanted = [value_of(each, values) for each in formulas]
        self.assertTrue(any(math.isclose(a, b) for a in found for b in wanted), found)

    def check_attracts_all(self, state):
        points = json.loads(self.ask("report", "--json").stdout)["equilibria"]["points"]
        for point, expected in zip([each for each in points if each["global"]], [state] if state else [], strict=True):
            for name, value in expected.items():
                self.assert_near(point["state"][name], value)

    def check_solution(self, formulas):
        report, values = self.at_other_values()
        values |= {f"{name}_start": 0.3 + 0.1 * i for i, name in enumerate(report["species"])} | {"t": 0.7}
        for name, formula in formulas.items():
            texts = (report["solution"][name], formula)
            self.assert_near(*(value_of(text.replace("(0)", "_start"), values) for text in texts))

    def check_scaled(self, count):
        before = json.loads(self.ask("report", "--json").stdout)
        after = json.loads(self.rxnrun("-", "--json", input=self.ask("scale").stdout).stdout)
        self.assertEqual(len(after["parameters"]), count)
        self.assertCountEqual(*([(each["stability"], each["type"]) for each in report["equilibria"]["points"]]
                                for report in (before, after)))

    def check_reduced(self, reduced):
        self.assert_keys(reduced, "fast at rates")
        text = self.ask("reduce", "--fast", reduced["fast"]).stdout
        report = json.loads(self.rxnrun("-", "--json", input=text).stdout)
        for name, rate in reduced["rates"].items():
            self.assert_near(value_of(report["equations"][name], report["parameters"] | reduced["at"]), rate)

    def check_status(self, status):
        run = json.loads(self.ask("report", "--json", status=3).stdout)["simulation"]
        self.assertEqual(run["status"], status)
        self.assert_near(run["time"], self.answers["time"], 1e-2)

    def check_sample(self, sample):
        self.assert_keys(sample, "at rates jacobian")
        self.assert_derivation(self.report, sample)

    def check_species(self, species):
        self.assertCountEqual(self.report["species"], species)

    def check_laws(self, laws):
        """Any basis of the same space will do."""
        found = [[law["coefficients"].get(name, 0) for name in self.answers["species"]]
                 for law in self.report["conservation_laws"]]
        self.assertEqual([len(found), rank(found), rank(found + laws)], [len(laws)] * 3, found)

    def check_sinks(self, sinks):
        self.assertCountEqual(self.report["sinks"], sinks)

    def check_complete(self, complete):
        self.assertEqual(self.report["equilibria"]["complete"], complete)

    def check_families(self, dimensions):
        self.assertCountEqual([family["dimension"] for family in self.report["equilibria"]["families"]], dimensions)
        for family in self.report["equilibria"]["families"]:
            point = self.report["parameters"] | {x: family["example"].get(x) or 0 for x in self.report["species"]}
            rates = [rate for name, rate in self.report["equations"].items() if name not in self.report["sinks"]]
            for vanishing in family["conditions"] + rates:
                self.assert_near(value_of(vanishing, point), 0, 0, 1e-8)

    def check_first_integral(self, exists):
        self.assertEqual(bool(self.report["first_integrals"]), exists)
        point = self.answers["sample"]["at"] | self.report["parameters"]
        flow = {name: value_of(rate, point) for name, rate in self.report["equations"].items()}
        for integral in self.report["first_integrals"]:
            ahead, behind = (value_of(integral, point | {x: point[x] + step * flow[x] for x in flow})
                             for step in (1e-6, -1e-6))
            self.assert_near(ahead, behind, 1e-11, 1e-11)

    def check_network(self, network):
        self.assertEqual({key: self.report["network"][key] for key in network}, network)

    def check_period(self, period):
        found = self.report["simulation"]["period"]
        self.assertEqual(found is None, period is None, found)
        self.assert_near(found or 0, period or 0, 1e-4)

    def check_points(self, points):
        found = self.report["equilibria"]["points"]
        self.assertEqual(len(found), len(points))
        self.check_families(self.answers.get("families", []))
        for point in points:
            self.assert_keys(point, "state stability type eigenvalues")
            state = point["state"]
            [match] = [each for each in found
                       if all(math.isclose(each["state"][x], state[x], rel_tol=1e-8, abs_tol=1e-14) for x in state)]
            self.assertIn(match["stability"], point["stability"])
            self.assertIn(match["type"], point["type"])
            self.assert_same_spectrum(match["eigenvalues"], point["eigenvalues"])
            for name in state if self.answers.get("formulas") else []:
                self.assert_near(value_of(match["formula"][name], self.report["parameters"]), state[name])

    def check_delay_stability(self, points):
        found = json.loads(self.ask("report", "--json").stdout)["equilibria"]["points"]
        for point in points:
            self.assert_keys(point, "state stability leading")
            [match] = [each for each in found if all(math.isclose(each["state"][x], value, rel_tol=1e-6, abs_tol=1e-9)
                                                     for x, value in point["state"].items())]
            self.assertEqual(match["stability"], point["stability"])
            real, imaginary = max(match["eigenvalues"])
            self.assert_same_spectrum([[real, abs(imaginary)]], [point["leading"]])

    def check_trajectory(self, trajectory):
        self.assert_keys(trajectory, "columns relative absolute of_peak amounts")
        for_name = trajectory["columns"]
        count = max(map(len, for_name.values()))
        found = columns(self.ask("simulate", "--points", count, "--select", ",".join(for_name)).stdout)
        for name, values in for_name.items():
            floor = trajectory.get("of_peak", 1e-5) * max(map(abs, values)) + trajectory.get("absolute", 0)
            for value, expected in zip(found[name], values, strict=True):
                self.assert_near(value, expected, trajectory.get("relative", 0), floor)
            if name in trajectory.get("amounts", []):
                self.assertGreaterEqual(min(found[name]), 0, name)

    def check_bifurcation(self, diagram):
        self.assert_keys(diagram, "range points")
        found = json.loads(self.ask("bifurcation", diagram["range"], "--json").stdout)["points"]
        for point, (value, kind) in zip(sorted(found, key=lambda p: p["value"]), diagram["points"], strict=True):
            self.assertEqual(point["kind"], kind)
            self.assert_near(point["value"], value, 1e-6)

    def check_moments(self, moments):
        self.assert_keys(moments, "runs mean sd")
        for name, means in moments["mean"].items():
            words = ["--stochastic", "--seed", 1, "--runs", moments["runs"], "--points", len(means), "--select", name]
            found = columns(self.ask("simulate", *words).stdout)
            for i, (mean, deviation) in enumerate(zip(means, moments["sd"][name], strict=True)):
                self.assert_near(found[f"{name}-mean"][i], mean, 1e-9, 4.5 * deviation / math.sqrt(moments["runs"]))
                self.assert_near(found[f"{name}-sd"][i], deviation, 0.1)

    def check_scan(self, scan):
        self.assert_keys(scan, "grid columns")
        found = columns(self.ask("scan", *scan["grid"]).stdout)
        for name, values in scan["columns"].items():
            for value, expected in zip(found[name], values, strict=True):
                self.assert_near(value, expected, 1e-5)

    def check_realisable(self, is_possible):
        reactions = self.ask("reactions", status=0 if is_possible else 1).stdout
        if is_possible:
            self.assertNotRegex(re.sub("#.*", "", reactions), "=>|'|/dt")
            self.assert_derivation(self.equations_of(reactions), self.answers["sample"])
