"""Each model in tests/cases beside the answers that closed forms, SymPy, Singular and SciPy give for it."""
import json
import math
import re

from program import ROOT, ProgramTest, columns

FUNCTIONS = {name: getattr(math, name) for name in "exp log log10 sqrt floor ceil sin cos tan tanh".split()}
FUNCTIONS |= {"abs": abs, "min": min, "max": max, "if": lambda condition, a, b: a if condition else b, "pi": math.pi}


def value_of(expression, values):
    """Names go through a table, since a model may call a species 'lambda'."""
    def looked_up(match):
        if match[0] in ("and", "or", "not"):
            return match[0]
        is_call = expression[match.end():].startswith("(") or match[0] == "pi"
        return f"{'functions' if is_call else 'values'}[{match[0]!r}]"
    python = re.sub(r"(?<![\w.])[^\W\d]\w*", looked_up, expression).replace("^", "**")
    return eval(python, {"functions": FUNCTIONS, "values": values})


class Cases(ProgramTest):
    def test_every_case(self):
        paths = sorted(ROOT.glob("tests/cases/*/*.json"))
        self.assertGreater(len(paths), 100)
        for path in paths:
            with self.subTest(path.stem):
                self.answers = json.loads(path.read_text())
                self.model = path.with_name(self.answers.get("model", path.stem + ".rxn"))
                checks = [key for key in self.answers if hasattr(self, f"check_{key}")]
                self.assertTrue(checks)
                if "sample" in self.answers:
                    self.report = json.loads(self.ask("report", "--json").stdout)
                for key in checks:
                    getattr(self, f"check_{key}")(self.answers[key])

    def ask(self, command, *words, status=0):
        return self.rxnrun(command, self.model, *words, *self.answers.get("flags", []), status=status)

    def check_error(self, patterns):
        message = self.ask("report", status=1).stderr.replace(str(self.model), "FILE")
        for pattern in patterns:
            self.assertRegex(message, pattern)

    def check_status(self, status):
        run = json.loads(self.ask("report", "--json", status=3).stdout)["simulation"]
        self.assertEqual(run["status"], status)
        self.assert_near(run["time"], self.answers["time"], 1e-2)

    def check_sample(self, sample):
        for species, rate in sample["rates"].items():
            self.assert_near(value_of(self.report["equations"][species], sample["at"]), rate)
            row = self.report["jacobian"].get(species, {})
            for other, slope in sample["jacobian"][species].items():
                self.assert_near(value_of(row.get(other, "0"), sample["at"]), slope)

    def check_laws(self, laws):
        self.assertEqual(len(self.report["conservation_laws"]), len(laws))
        point = self.answers["sample"]["at"] | self.report["parameters"]
        rates = {name: value_of(rate, point) for name, rate in self.report["equations"].items()}
        for law in self.report["conservation_laws"]:
            self.assert_near(sum(weight * rates[name] for name, weight in law["coefficients"].items()), 0, 0, 1e-7)

    def check_sinks(self, sinks):
        self.assertCountEqual(self.report["sinks"], sinks)

    def check_complete(self, complete):
        self.assertEqual(self.report["equilibria"]["complete"], complete)

    def check_families(self, dimensions):
        self.assertCountEqual([family["dimension"] for family in self.report["equilibria"]["families"]], dimensions)

    def check_first_integral(self, exists):
        self.assertEqual(bool(self.report["first_integrals"]), exists)

    def check_network(self, network):
        self.assertEqual({key: self.report["network"][key] for key in network}, network)

    def check_period(self, period):
        self.assert_near(self.report["simulation"]["period"] or 0, period or 0, 1e-4)

    def check_points(self, points):
        found = self.report["equilibria"]["points"]
        self.assertEqual(len(found), len(points))
        for point in points:
            state = point["state"]
            [match] = [each for each in found
                       if all(math.isclose(each["state"][x], state[x], rel_tol=1e-8, abs_tol=1e-14) for x in state)]
            self.assertIn(match["stability"], point["stability"])
            self.assertIn(match["type"], point["type"])
            eigenvalues = [complex(*pair) for pair in point["eigenvalues"]]
            for pair in match["eigenvalues"]:
                gap = min(abs(complex(*pair) - expected) for expected in eigenvalues)
                self.assertLessEqual(gap, 1e-5 * max(map(abs, eigenvalues)))
            for name in state if self.answers.get("formulas") else []:
                self.assert_near(value_of(match["formula"][name], self.report["parameters"]), state[name])

    def check_trajectory(self, trajectory):
        for_name = trajectory["columns"]
        count = max(map(len, for_name.values()))
        found = columns(self.ask("simulate", "--points", count, "--select", ",".join(for_name)).stdout)
        for name, values in for_name.items():
            floor = trajectory.get("of_peak", 1e-5) * max(map(abs, values)) + trajectory.get("absolute", 0)
            for value, expected in zip(found[name], values, strict=True):
                self.assert_near(value, expected, trajectory.get("relative", 0), floor)

    def check_bifurcation(self, diagram):
        found = json.loads(self.ask("bifurcation", diagram["range"], "--json").stdout)["points"]
        for point, (value, kind) in zip(sorted(found, key=lambda p: p["value"]), diagram["points"], strict=True):
            self.assertEqual(point["kind"], kind)
            self.assert_near(point["value"], value, 1e-6)

    def check_moments(self, moments):
        for name, means in moments["mean"].items():
            words = ["--stochastic", "--seed", 1, "--runs", moments["runs"], "--points", len(means), "--select", name]
            found = columns(self.ask("simulate", *words).stdout)
            for i, (mean, deviation) in enumerate(zip(means, moments["sd"][name])):
                self.assert_near(found[f"{name}-mean"][i], mean, 1e-9, 4.5 * deviation / math.sqrt(moments["runs"]))
                self.assert_near(found[f"{name}-sd"][i], deviation, 0.1)

    def check_scan(self, scan):
        found = columns(self.ask("scan", *scan["grid"]).stdout)
        for name, values in scan["columns"].items():
            for value, expected in zip(found[name], values, strict=True):
                self.assert_near(value, expected, 1e-5)

    def check_realisable(self, is_possible):
        reactions = self.ask("reactions", status=0 if is_possible else 1).stdout
        if is_possible:
            self.assertNotIn("=>", reactions)
            self.report = json.loads(self.rxnrun("equations", "-", "--json", input=reactions).stdout)
            self.check_sample(self.answers["sample"])
