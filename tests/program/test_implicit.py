"""Algebraic rules, fast reactions, constraints and the options of events: as written, and by way of SBML and back."""
import json
import math
import subprocess

from program import PROGRAM, ProgramTest, columns


class RoundTripTest(ProgramTest):
    def table(self, model, end, points):
        return columns(self.rxnrun("simulate", model, "--to", end, "--points", points).stdout)

    def assert_ends(self, text, end, relative=1e-7, **expected):
        model = self.write(text)
        for source, target in [(model, "same.rxn"), (model, "a.xml"), ("a.xml", "b.xml"), ("b.xml", "back.rxn")]:
            self.rxnrun("convert", source, "-o", target)
        for each in (model, "same.rxn", "a.xml", "b.xml", "back.rxn"):
            words = ("--to", end, "--points", 2, "--select", ",".join(expected))
            table = columns(self.rxnrun("simulate", each, *words).stdout)
            for name, value in expected.items():
                with self.subTest(text=text, form=str(each), name=name):
                    self.assert_near(table[name][-1], value, relative, 1e-8)


class Rules(RoundTripTest):
    def test_linear_rules_become_formulas(self):
        text = "x' = -y; x = 1; solve y: y + z = 3*x; solve z: z = 2*y"
        self.assert_ends(text, 1, x=1 / math.e, z=2 / math.e)
        self.assertEqual(json.loads(self.rxnrun(self.write(text), "--json").stdout)["equations"], {"x": "-x"})

    def test_the_start_chooses_the_branch(self):
        for guess in (1, -5):
            root = math.copysign(math.exp(-1), guess)
            self.assert_ends(f"x' = -y^2; x = 1; solve y: y^2 = x; y = {guess}", 2, y=root)

    def test_rules_hold_together_and_after_events(self):
        text = "r' = 1; r = 1; solve x: x^2 + y^2 = 25*r^2; solve y: 3*y = 4*x; x = 1; y = 1; at 1: r = 10"
        self.assert_ends(text, 2, x=33, y=44)

    def test_a_titration_stays_on_its_branch(self):
        table = self.table(self.write("Na' = 1e-3; H = 1e-7; solve H: H + Na = 1e-14/H + 0.1"), 200, 9)
        for time, found in zip(table["time"], table["H"]):
            excess = 0.1 - time / 1000
            larger = (abs(excess) + math.sqrt(excess ** 2 + 4e-14)) / 2
            self.assert_near(found, larger if excess >= 0 else 1e-14 / larger, 1e-7, 0)

    def test_an_unknown_that_decays_keeps_its_digits(self):
        table = self.table(self.write("x' = -x; x = 1; y = 1; solve y: y^3 = x; z' = -0.1*z; z = 1\n"
                                      "solve w: w + 2e6*w^2 = z; w = 0.1"), 400, 2)
        self.assert_near(table["y"][-1], math.exp(-400 / 3), 1e-6, 0)
        self.assert_near(table["w"][-1], math.exp(-40), 1e-6, 0)

    def test_a_jump_in_a_rule(self):
        self.assert_ends("x' = y; solve y: y^3 = if(t < 1, 1, 8); y = 2", 2, x=3)

    def test_faults_are_named(self):
        for text, status, message in [("x' = 1; solve y: x = 1", 1, "does not determine 'y'"),
                                      ("x' = 1; solve y: y = x; y := 2", 1, "defined twice"),
                                      ("x' = 1; solve y: y^2 + 1 = x; y = 1", 3, "no solution"),
                                      ("x' = 1; solve y: y^2 = 4; y = 1; x = y", 1, "not supported")]:
            self.assertIn(message, self.rxnrun("simulate", self.write(text), "--to", 1, status=status).stderr)


class FastReactions(RoundTripTest):
    def test_a_pair_shares_its_total(self):
        self.assert_ends("fast A <-1- -3-> B; B -2-> 0; A = 4; at 1: A = A + 4", 2,
                         B=3 * math.exp(-3) + 3 * math.exp(-1.5))

    def test_a_loop_and_a_rate_of_zero(self):
        self.assert_ends("fast A -1-> B; fast B -2-> C; fast C -2-> A; 0 -1-> A", 4, A=2, B=1, C=1)
        self.assert_ends("fast A -k-> B; 0 -1-> A; k = 0; at 3: k = 1", 2, A=2, B=0)

    def test_the_scarcer_reactant_is_used_up(self):
        self.assert_ends("fast A + B -1-> C; 0 -1-> A; A = 1; B = 3", 5, A=3, B=0, C=3)

    def test_the_limit_of_large_rates(self):
        rest = "\nES -0.1-> E + P; E = 1; S = 10"
        near = self.table(self.write("E + S <-1e7- -2e7-> ES" + rest, "near.rxn"), 80, 2)
        self.assert_ends("fast E + S <-1- -2-> ES" + rest, 80, 1e-6, P=near["P"][-1], ES=near["ES"][-1])

    def test_the_report_claims_no_more_than_the_run(self):
        report = json.loads(self.rxnrun(self.write("fast A <-1- -3-> B; B -2-> 0; A = 4"), "--json").stdout)
        self.assertEqual((report["conservation_laws"], report["equilibria"]["complete"]), ([], False))


class Events(RoundTripTest):
    def test_waits(self):
        clock = "x' = 1; y' = 0; "
        self.assert_ends(clock + "when x > 1 after 2: y = x", 4, y=3)
        self.assert_ends(clock + "when x > 1 after 2 as triggered: y = x", 4, y=1)
        self.assert_ends(clock + "when x > 1 and x < 2 after 2 unless undone: y = 1", 4, y=0)
        self.assert_ends(clock + "when sin(2*pi*x) > 0.5 after 3: y = y + 1", 6, y=3)

    def test_order(self):
        self.assert_ends("x' = 0; x = 1; at 1: x = x + 1; at 1: x = 10*x; at 1: x = x - 3", 2, x=17)
        ranked = "x' = 0; x = 1; at 1: x = x - 3; at 1 priority 1: x = x + 1; at 1 priority 2: x = 10*x"
        self.assert_ends(ranked, 2, x=8)

    def test_chance_decides_between_equal_priorities(self):
        text = "a' = 0; k = 0; every 1 priority 1: a = a + k, k = 0; every 1 priority 1: k = 1; every 1: k = 0"
        self.assert_near(self.table(self.write(text), 2000, 2)["a"][-1], 1000, 0.1)

    def test_exported_times_and_equations(self):
        self.assert_ends("x' = 0; when t == 1.3 after 1 unless undone: x = 1", 4, x=0)
        self.assert_ends("x' = 0; every 0.1: x = x + 1", 0.3, x=3)
        self.assert_ends("x' = 0; y' = 1; when t == 1.3 or t == 2 or (t == 2.5 and y < 0): x = x + t", 3, x=3.3)
        self.assert_ends("y' = cos(t); x' = 0; when y == 0.5: x = x + 1; at 4: y = 5", 4.5, x=2)

    def test_a_pile_up_with_a_limit_is_passed(self):
        text = "x' = 1; T = 1; d = 0.5; when t > T: T = T + d, d = d/2, x = x + d"
        self.assert_ends(text, 3, x=4)
        self.assertIn("ever more often as t nears 2", self.rxnrun("simulate", self.write(text), "--to", 3).stderr)

    def test_an_inflow_that_turns_negative_costs_no_accuracy(self):
        done = self.rxnrun("simulate", self.write("x' = u - x; x = 1e-22; u = 0; at 3: u = -1"), "--to", 4)
        self.assertEqual(done.stderr, "")
        self.assert_near(columns(done.stdout)["x"][-1], 1 / math.e - 1)


class Others(RoundTripTest):
    def test_a_history_is_kept(self):
        self.assert_ends("x' = -delay(x, pi/2); history x = cos(t)", 5, x=math.cos(5))
        self.assert_ends("species X; X' = delay(X, 1); history X = 2; X = 0", 1, X=2)

    def test_a_new_start_leaves_the_history(self):
        self.rxnrun("convert", self.write("x' = -delay(x, pi/2); history x(t) = cos(t)"), "-o", "a.xml")
        self.rxnrun("convert", "a.xml", "--set", "x=7", "-o", "b.xml")
        self.assert_near(self.table("b.xml", 1, 2)["x"][-1], 6 + math.cos(1))

    def test_slips_get_their_own_help(self):
        for text, advice in [("require x = 1", "require x == 1"), ("when x > 1: x = 0 after 2", "after 2: x = 0"),
                             ("solve y + y^3 = x", "solve y: y"), ("when x > 1 delay 2: x = 0", "after 2"),
                             ("y' = delay(k, x); k = 1", "delay(x, k)"), ("history x = t", "nothing reads")]:
            done = self.execute(["bash", "-c", f"{PROGRAM} check - || true"], input="x' = 1\n" + text)
            self.assertIn(advice, done.stderr)

    def test_a_constraint_warns_once_and_only_of_a_real_breach(self):
        model = self.write('A -1-> B; A = 1; require A > 0.5 "half is gone"; require (A + B == 1); require A >= 0')
        self.rxnrun("convert", model, "-o", "a.xml")
        for each in (model, "a.xml"):
            warning, = self.rxnrun("simulate", each, "--to", 50).stderr.splitlines()
            self.assertRegex(warning, "is violated at t = 0.6931: half is gone")

    def test_a_named_pair_keeps_its_noise(self):
        self.rxnrun("convert", self.write("swap: A <-1- -1-> B; A = 100"), "-o", "a.xml")
        self.assertEqual((self.folder / "a.xml").read_text().count('reversible="false"'), 2)
        words = ("--stochastic", "--seed", 1, "--runs", 2000, "--to", 10, "--points", 2)
        self.assert_near(columns(self.rxnrun("simulate", "a.xml", *words).stdout)["A-sd"][-1], 5, 0.06)

    def test_the_new_words_are_still_names(self):
        text = ("fast -solve-> history; require' = -after*priority; solve = 1; after = 2; priority = 1; fast = 1\n"
                "module require(x) { x -1-> 0 }; require(other); other = 1")
        self.assert_ends(text, 1, history=1 - 1 / math.e, require=-2, other=1 / math.e)

    def test_a_run_that_crawls_says_so(self):
        model = self.write("x' = 1e9*y; y' = -1e9*x; x = 1")
        process = self.start("simulate", model, "--to", 1000, stdout=subprocess.DEVNULL, text=True)
        self.assertRegex(process.stderr.readline(), "at this pace needs .* more: the changes in [xy] limit its steps")
