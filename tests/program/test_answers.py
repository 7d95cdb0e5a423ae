"""Textbook models beside the books' formulas, and each derived model beside a run of the one that it came from."""
import json
import math
import random
import re

from program import ProgramTest, columns
from test_cases import value_of

SEIR = """0 -mu-> S; S + I -beta-> E + I; E -sigma-> I; I -gamma-> 0; S -mu-> 0; E -mu-> 0; I -mu-> 0
mu = 0.02; beta = 1.5; sigma = 0.5; gamma = 0.3; S = 0.99; I = 0.01"""
SIR = """N := S + I + R; S' = -beta*S*I/N; I' = beta*S*I/N - gamma*I; R' = gamma*I
beta = 0.5; gamma = 0.2; S = 999; I = 1; R = 0"""
ROSS = """x' = a*b*m*y*(1 - x) - r*x; y' = a*c*x*(1 - y) - g*y
a = 0.3; b = 0.5; c = 0.5; m = 2; r = 0.05; g = 0.1; x = 0.01; y = 0.01"""
VIRUS = """x' = s - d*x - beta*x*v; y' = beta*x*v - a*y; v' = k*y - u*v
s = 10; d = 0.1; beta = 0.002; a = 0.5; k = 50; u = 5; x = 100; y = 0; v = 1"""
CHEMOSTAT = """S' = D*(S0 - S) - m*S*X/(Y*(K + S)); X' = m*S*X/(K + S) - D*X
D = 0.5; S0 = 10; m = 1; K = 2; Y = 0.5; S = 10; X = 0.1"""
COMPETITION = """x' = r*x*(1 - (x + a*y)/K); y' = s*y*(1 - (y + b*x)/L)
r = 1; s = 0.8; a = 0.5; b = 0.6; K = 100; L = 90; x = 5; y = 5"""
SCHNAKENBERG = "u' = a - u + u^2*v; v' = b - u^2*v; a = 0.1; b = 0.5; u = 1; v = 1"
LORENZ = "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z; s = 10; r = 2; b = 8/3; x = 1; y = -1; z = 1"
GOMPERTZ = "N' = r*N*log(K/N); r = 0.5; K = 100; N = 2"
SOLOW = "k' = s*k^alpha - delta*k; s = 0.3; alpha = 0.33; delta = 0.1; k = 1"
BINDING = "R + L <-off- -on-> C; on = 2; off = 1; R = 1; L = 3"
LOTKA = "R -a-> 2R; F + R -c-> 2F; F -d-> 0; a = 1; c = 0.5; d = 2; R = 6; F = 2"


class AnswerTest(ProgramTest):
    def text(self, model, *words):
        return re.sub(r"\s+", " ", self.rxnrun(*words[:1], "-", *words[1:], input=model).stdout)

    def json(self, model, command="report", *words):
        return json.loads(self.text(model, command, *words, "--json"))

    def run_of(self, model, end):
        return columns(self.rxnrun("simulate", "-", "--to", end, "--points", 5, input=model).stdout)

    def assert_some_formula(self, found, expected, parameters):
        draw = random.Random(0)
        values = {name: value * draw.uniform(1.01, 1.1) for name, value in parameters.items()}
        wanted = value_of(expected, values)
        self.assertTrue(any(each and math.isclose(value_of(each, values), wanted) for each in found), found)


class Formulas(AnswerTest):
    def test_reproduction_numbers(self):
        for model, number in [(SEIR, "beta*sigma/((mu + sigma)*(mu + gamma))"), (ROSS, "sqrt(a^2*b*c*m/(r*g))"),
                              (VIRUS, "s*beta*k/(d*a*u)"), (CHEMOSTAT, "m*S0/(D*(K + S0))"), (COMPETITION, "K/(a*L)")]:
            with self.subTest(number):
                report = self.json(model)
                found = [each["number"] for point in report["equilibria"]["points"] for each in point["invasion"]]
                self.assert_some_formula(found, number, report["parameters"])

    def test_equilibria_through_exp_log_and_powers(self):
        for model, level in [(GOMPERTZ, "K"), (SOLOW, "(s/delta)^(1/(1 - alpha))"),
                             ("N' = b*N*exp(-a*N) - d*N; b = 2; a = 0.1; d = 0.5; N = 1", "log(b/d)/a"),
                             ("N' = r*N*(1 - (N/K)^theta); r = 1; K = 10; theta = 2.5; N = 1", "K")]:
            with self.subTest(level):
                report = self.json(model)
                found = [each for point in report["equilibria"]["points"] for each in (point["formula"] or {}).values()]
                self.assert_some_formula(found, level, report["parameters"])

    def test_they_read_as_in_a_book(self):
        for model, passage in [(SEIR, "((mu + gamma)·(mu + sigma))"), (SEIR, "I = mu·(R₀ − 1)/beta"),
                               (SCHNAKENBERG, "stable when b < a + (a + b)³"), (SOLOW, "(s/delta)^(1/(1 − alpha))"),
                               (BINDING, "C = (off + on·(R_total + L_total) − √("),
                               (CHEMOSTAT, "positive when S0·m > D·(S0 + K); then always stable"),
                               (COMPETITION, "then stable when a·b < 1"),
                               ("x' = r*x - x^3; r = 1 in [-1, 2]; x = -1", "λ = r; stable when r < 0"),
                               ("x' = v; v' = -k*x - c*v; k = 4; c = 1; x = 1", "a spiral when k > 0.25·c²")]:
            with self.subTest(passage):
                self.assertIn(passage, self.text(model))

    def test_a_clause_that_always_holds_is_dropped(self):
        self.assertNotIn("exists when", self.text(self.rxnrun("examples", "oregonator").stdout))

    def test_the_peak_and_final_size_are_those_of_a_run(self):
        report = self.json(SIR)
        run = columns(self.rxnrun("simulate", "-", "--to", 300, "--points", 30001, input=SIR).stdout)
        self.assertTrue(report["first_integrals"])
        self.assert_near(report["outbreak"]["reproduction_number"], 2.5)
        self.assert_near(report["outbreak"]["herd_immunity"], 0.6)
        self.assert_near(report["outbreak"]["peak"], max(run["I"]), 1e-6)
        self.assert_near(report["outbreak"]["survivors"], run["S"][-1], 1e-6)

    def test_herd_immunity_needs_cases_in_proportion_to_the_susceptibles(self):
        births = "species S, I; S' = mu - mu*S - {0}; I' = {0} - g*I; mu = 0.1; b = 4; g = 1; S = 1; I = 0.01"
        self.assertIn("1 − 1/R₀ = 0.75", self.text(births.format("b*S*I")))
        for model in [births.format("b*S*I/(1 + S)"), births.format("b*S^2*I"),
                      SEIR + "; I -1-> R -mu-> 0; R + I -1-> 2I",
                      'species S "substrate", I "intermediate"; S + I -1-> 2I; I -1-> P; S = 3; I = 1']:
            self.assertNotIn("herd", self.text(model))

    def test_an_outbreak_counts_only_people_and_only_infections(self):
        water = "S + W -b-> I + W; I -g-> 0; I -p-> I + W; W -1-> 0; b = 0.001; g = 0.5; p = 1; S = 1000; W = 100"
        self.assert_near(self.json(water)["outbreak"]["reproduction_number"], 2)
        for more in ("I + S -b-> I + Q", "I -b-> 2I"):
            model = f"S + I -b-> 2I; I -g-> R; {more}; b = 0.001; g = 0.2; S = 999; I = 1"
            self.assertIsNone(self.json(model)["outbreak"])

    def test_only_populations_invade(self):
        self.assertNotIn("invade", self.text(LORENZ.replace("y = -1", "y = 1")))

    def test_values_that_make_a_closed_form_undefined_get_their_own(self):
        self.assertIn("A = A(0)/(1 + k·t·A(0))", self.text("A + B -k-> C; k = 1; A = 1; B = 1"))
        self.assertIn("with", self.text("N' = r*N*(1 - N/K) - E*N; r = 1; E = 1; K = 2; N = 1").split("Solution")[1])

    def test_closed_forms_are_the_runs(self):
        for model in [GOMPERTZ, SOLOW, "A + B -k-> C; k = 1; A = 2; B = 1", "W' = a*W^(2/3) - b*W; a = 3; b = 1; W = 1",
                      "S + I -b-> 2I; I -g-> S; b = 0.002; g = 0.5; S = 999; I = 1", "x' = r*x - x^3; r = 1; x = -0.1",
                      "C <-b- -a-> P; C -k-> 0; a = 1; b = 0.5; k = 0.3; C = 10",
                      "x' = v; v' = -k*x - c*v; k = 4; c = 1; x = 1; v = 1",
                      "x' = a*sin(t) - k*x; a = 2; k = 3; x = 1"]:
            with self.subTest(model):
                report, run = self.json(model), self.run_of(model, 2)
                self.assertCountEqual(report["solution"], report["species"])
                values = report["parameters"] | {f"{name}_0": run[name][0] for name in report["species"]} | {"t": 2}
                for name, formula in report["solution"].items():
                    self.assert_near(value_of(formula.replace("(0)", "_0"), values), run[name][-1], 1e-7)

    def test_thresholds(self):
        parameters = self.json(LORENZ)["parameters"]
        pitchfork, hopf, _ = sorted(self.json(LORENZ, "bifurcation", "r=0.5:25")["points"], key=lambda p: p["value"])
        self.assertEqual((pitchfork["form"], pitchfork["criticality"]), ("pitchfork", "supercritical"))
        self.assert_some_formula([hopf["formula"]], "s*(s + b + 3)/(s - b - 1)", parameters)
        [point] = self.json("x' = r*x + x^3; r = -1; x = -0.1", "bifurcation", "r=-1:1")["points"]
        self.assertEqual((point["form"], point["criticality"]), ("pitchfork", "subcritical"))
        self.assertIn("where a + (a + b)³ = b,", self.text(SCHNAKENBERG, "bifurcation", "b=0.5:1"))


class Stability(AnswerTest):
    def test_the_shapes_have_their_names(self):
        for model, words in [("x' = -x; y' = -y; x = 1; y = -1", "stable star"),
                             ("x' = y - x; y' = -y; x = -1; y = 1", "stable degenerate node"),
                             ("x' = -x^2; x = -1; simulate to 0.1", "half-stable"),
                             ("x' = -x - y; y' = x - y; z' = z; x = -1; z = -1", "saddle-focus"),
                             ("x' = y - y^3; y' = -x - y^2; x = -0.1; y = 0", "neutral centre"),
                             ("x' = v; v' = -x^3; x = 1; v = 0", "neutral centre")]:
            with self.subTest(model):
                self.assertIn(words, self.text(model))

    def test_a_repeated_eigenvalue_lists_its_direction_once(self):
        [point] = self.json("x' = y - x; y' = -y; z' = x - 2*z; x = -1; y = 1; z = 1")["equilibria"]["points"]
        self.assertEqual(len(point["eigenvectors"]), 2)

    def test_a_lyapunov_function_never_rises(self):
        for model in [SEIR, "species x, y, v\n" + VIRUS, "species x, y\n" + COMPETITION, "species S, X\n" + CHEMOSTAT]:
            report, draw = self.json(model), random.Random(0)
            [function] = [each["lyapunov_function"] for each in report["equilibria"]["points"] if each["global"]]
            for _ in range(30):
                at = report["parameters"] | {name: math.exp(draw.uniform(-3, 4)) for name in report["species"]}
                terms = [(value_of(function, at | {x: at[x] * 1.00001}) - value_of(function, at | {x: at[x] * 0.99999}))
                         * value_of(rate, at) / at[x] for x, rate in report["equations"].items()]
                self.assertLessEqual(sum(terms), 1e-5 * sum(map(abs, terms)), function)

    def test_a_falling_growth_per_head_is_a_proof(self):
        for model in (GOMPERTZ, SOLOW):
            self.assertIn("proved to attract every start with positive", self.text(model))

    def test_nothing_is_global_beside_a_rival(self):
        for model in ["species x, y\n" + COMPETITION.replace("a = 0.5; b = 0.6", "a = 2; b = 2"), LOTKA,
                      "species N; N' = N*(N - 1)*(3 - N); N = 2", "species N; N' = N*(exp(-(N - 3)^2) - 0.5); N = 3"]:
            with self.subTest(model):
                self.assertNotIn("proved to attract", self.text(model))

    def test_an_equilibrium_that_events_disturb_is_no_rival(self):
        self.assertNotIn("the start decides", self.text("species N; N' = N*(1 - N/10); N = 2; every 5: N = N/2"))

    def test_a_count_of_cycles_is_only_of_those_that_were_followed(self):
        """Infinitely many are born at Lorenz's homoclinic point."""
        self.assertIn("of the cycles that were followed", self.text(LORENZ, "bifurcation", "r=10:26"))

    def test_a_diagram_spends_no_budget_where_dulac_rules_cycles_out(self):
        model = self.write("R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = 1; R = 20; F = 10")
        self.assertNotIn("budget", self.rxnrun("bifurcation", model, "a=0.5:2").stdout)

    def test_lotka_and_volterra(self):
        centre = self.json(LOTKA)["equilibria"]["points"][1]
        self.assertTrue(centre["is_time_average"])
        self.assertEqual(centre["shifts"], {"R": {"c": -8, "d": 2}, "F": {"a": 2, "c": -4}})
        orbit = centre["periods"][-1]
        start = [word for name, value in orbit["through"].items() for word in ("--set", f"{name}={value}")]
        self.assert_near(self.json(LOTKA, "report", *start)["simulation"]["period"], orbit["period"], 1e-5)


class Recasting(AnswerTest):
    def test_a_scaled_run_is_the_run_in_other_units(self):
        for model, count in [(CHEMOSTAT, 2), (COMPETITION, 3), (GOMPERTZ, 0), (LOTKA, 1), (VIRUS, 3)]:
            with self.subTest(model):
                scaled = self.rxnrun("scale", "-", input=model).stdout
                self.assertEqual(len(self.json(scaled)["parameters"]), count)
                parameters = self.json(model)["parameters"]
                end = value_of(re.search("the new time is (.*)", scaled)[1], parameters | {"t": 2})
                old, new = self.run_of(model, 2), self.run_of(scaled, end)
                values = parameters | {name: run[-1] for name, run in old.items()}
                for name, meaning in re.findall(r"(?m)^#   (\w+) = (.*)", scaled):
                    if name in new:
                        self.assert_near(new[name][-1], value_of(meaning, values), 1e-6)

    def test_an_event_is_scaled_exactly(self):
        scaled = self.rxnrun("scale", "-", input="x' = -2*r*x - a*x^3; r = 1; a = 3; x = 1; at 2: x = x + 1").stdout
        self.assertRegex(scaled, r"at .*sqrt\(")

    def test_competitive_inhibition(self):
        model = """E + S <-b- -a-> C -k-> E + P; E + I <-d- -c-> D
                   a = 10; b = 4; k = 1; c = 10; d = 2; E = 0.001; S = 2; I = 1"""
        report = self.json(self.rxnrun("reduce", "-", "--fast", "C,D", input=model).stdout)
        rate = value_of(report["equations"]["P"], report["parameters"] | {"S": 2, "I": 1})
        self.assert_near(rate, 0.001 * 2 / (0.5 * (1 + 1 / 0.2) + 2), 1e-3)

    def test_reduce_names_what_it_lacks(self):
        self.assertIn("--fast", self.rxnrun("reduce", "-", input=LOTKA, status=2).stderr)
        self.assertIn("error", self.rxnrun("reduce", "-", "--fast", "F", input=LOTKA, status=1).stderr)


class Working(AnswerTest):
    def test_it_is_folded_until_asked_for(self):
        self.assertNotIn("characteristic polynomial", self.text(LOTKA))
        self.assertIn("λ² + a·d", self.text(LOTKA, "report", "--explain"))
        self.assertIn("\\iffalse", self.text(LOTKA, "report", "--latex"))
        self.assertNotIn("\\iffalse", self.text(LOTKA, "report", "--latex", "--explain"))
        self.rxnrun("-", "-o", "lesson.html", input=LOTKA)
        self.assertRegex((self.folder / "lesson.html").read_text(), r"(?s)<details.*characteristic polynomial")

    def test_a_report_on_two_species_fits_two_screens(self):
        for model in (LOTKA, CHEMOSTAT, COMPETITION, SCHNAKENBERG, ROSS, SIR):
            self.assertLessEqual(self.rxnrun("-", input=model).stdout.count("\n"), 60)
