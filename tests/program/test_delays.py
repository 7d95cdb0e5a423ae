"""Delay equations, against closed forms."""
import json
import math

from scipy.special import lambertw

from program import ProgramTest, columns, example


def by_steps(time, rate=-1.0, lag=1.0):
    """Solves x' = rate*x(t - lag) with x = 1 before the start."""
    return sum((rate * (time - (k - 1) * lag)) ** k / math.factorial(k) for k in range(int(time / lag) + 2))


class DelayTest(ProgramTest):
    def last(self, text, end, name="x"):
        return columns(self.rxnrun("simulate", self.write(text), "--to", end, "--points", 2).stdout)[name][-1]

    def report(self, text, *words):
        return json.loads(self.rxnrun(*words[:1] or ["report"], self.write(text), *words[1:], "--json").stdout)


class Runs(DelayTest):
    def test_constant_lags_with_either_method(self):
        for method in ("rk45", "bdf"):
            words = ("--to", 7.5, "--points", 16, "--method", method)
            table = columns(self.rxnrun("simulate", self.write("x' = -delay(x, 1); x = 1"), *words).stdout)
            for time, value in zip(table["time"], table["x"]):
                self.assert_near(value, by_steps(time), absolute=1e-7)

    def test_lags_shorter_than_a_step(self):
        self.assert_near(self.last("x' = -delay(x, lag); x = 1; lag = 0", 4), math.exp(-4))
        rate = lambertw(-1e-5).real / 1e-5
        model = f"x' = -delay(x, 1e-5); history x = exp({rate:.17g}*t)"
        self.assert_near(self.last(model, 10), math.exp(10 * rate), 1e-7)
        pantograph = sum((-4) ** k / (math.factorial(k) * 2 ** (k * (k - 1) / 2)) for k in range(30))
        self.assert_near(self.last("x' = -delay(x, t/2); x = 1", 4), pantograph)

    def test_a_history_and_a_jump_at_the_start(self):
        self.assert_near(self.last("x' = -delay(x, pi/2); history x = cos(t)", 20), math.cos(20))
        self.assert_near(self.last("x' = -delay(x, 1); history x = 0; x = 1", 5), by_steps(4))

    def test_events_come_back_a_lag_later(self):
        self.assert_near(self.last("x' = -delay(x, 1); at 2: x = x + 1", 7), by_steps(4))
        self.assert_near(self.last("x' = delay(u, 1); u = 0; at 1: u = 3", 5), 9)
        self.assert_near(self.last("y' = 1; x' = 0; when delay(y, 2) > 1: x = t", 5), 3)

    def test_a_delay_of_an_expression_and_of_a_delay(self):
        self.assert_near(self.last("y' = 1; x := delay(t*delay(y, 1)^2, 2)", 5), 3 * 2 ** 2)

    def test_species_that_start_one_after_another(self):
        chain = "0 -1-> A; 0 =(delay(A, 1))=> B; 0 =(delay(B, 1))=> C; 0 =(delay(C, 1))=> x"
        self.assert_near(self.last(chain, 6), 3 ** 4 / 24)

    def test_a_pulse_in_the_past_is_not_stepped_over(self):
        area = 0.01 * math.sqrt(math.pi)
        self.assert_near(self.last("x' = delay(y, 5); y' = 0; history y = exp(-((t + 2)/0.01)^2)", 100), area, 1e-6)
        self.assert_near(self.last("x' = delay(y, 100); y' = 0; history y = if(-60 < t < -59, 1, 0)", 1000), 1)
        spike = "y' = -2e4*(t - 3)*exp(-((t - 3)/0.01)^2); x' = delay(y, 20)"
        self.assert_near(self.last(spike, 100), area, 1e-5)

    def test_a_far_end_does_not_loosen_the_tolerance(self):
        # The solution is zero at its first breaking point.
        for lag in ("1", "1 + sin(x)"):
            self.assert_near(self.last(f"x' = -delay(x, {lag}); x = 1", 1e4), 0, absolute=1e-10)

    def test_a_stage_that_empties_is_not_taken_to_run_out(self):
        text = ("S + I -1-> 2I; I =(delay(S*I, 3))=> R; S = 0.99; I = 0.01; history I = 0\n"
                "at 3: I = I - 0.01, R = R + 0.01")
        left = self.last(text, 300, "S")
        self.assert_near(math.log(left / 0.99), -3 * (1 - left), 1e-7)

    def test_a_scan_of_the_lag(self):
        model = self.write("x' = -delay(x, lag); before := delay(x, lag); x = 1; lag = 1")
        table = columns(self.rxnrun("scan", model, "lag=0.5:2:4", "--to", 3).stdout)
        for lag, value, before in zip(table["lag"], table["x"], table["before"]):
            self.assert_near(value, by_steps(3, lag=lag), absolute=1e-9)
            self.assert_near(before, by_steps(3 - lag, lag=lag), absolute=1e-9)

    def test_what_has_no_meaning_is_named(self):
        for text, status, message in [("x' = delay(x, -1)", 1, "cannot look ahead"),
                                      ("x' = delay(x, 1 - t); x = 1", 3, "cannot look ahead"),
                                      ("X -delay(X, 1)-> 0; history X = t", 3, "history of X is -1"),
                                      ("x' = -x(t - 2)", 1, r"write delay\(x, 2\)")]:
            self.assertRegex(self.rxnrun("simulate", self.write(text), "--to", 3, status=status).stderr, message)

    def test_commands_that_cannot_handle_one_say_so(self):
        model = example("hutchinson")
        data = self.write("t,N\n0,2\n1,3\n2,5\n3,9\n4,9\n5,7\n6,3\n", "data.csv")
        for command, *words in (["scale"], ["reactions"], ["reduce", "--fast", "N"], ["fit", data],
                                ["simulate", "--stochastic"], ["simulate", "--sensitivity", "r"],
                                ["bifurcation", "r=1:2", "tau=1:2"]):
            done = self.rxnrun(command, model, *words, status=1)
            self.assertRegex(done.stderr, r"hutchinson.rxn:\d+:.* not supported for a model with a delay")


class Stability(DelayTest):
    def test_the_roots_are_the_branches_of_lamberts_function(self):
        for gain, lag in [(1, 1), (1, 2), (0.2, 1), (50, 1), (1, 1e-4)]:
            point, = self.report(f"x' = -{gain}*delay(x, {lag}); x = 1; simulate to 1")["equilibria"]["points"]
            roots = sorted((lambertw(-gain * lag, k) / lag for k in range(-40, 40)),
                           key=lambda z: (-round(z.real * lag, 9), -z.imag))
            for found, expected in zip(point["eigenvalues"], roots):
                self.assertLess(abs(complex(*found) - expected), 1e-9 * abs(expected))
            self.assertEqual(point["stability"], "stable" if gain * lag < math.pi / 2 else "unstable")
            (start, end), = point["stable_delays"][str(lag)]
            self.assertEqual(start, 0)
            self.assert_near(end, math.pi / 2 / gain)

    def test_stability_that_comes_and_goes(self):
        text = "x' = y; y' = -0.1*y - x - 0.3*delay(x, tau); tau = 5; x = 1"
        # |1 - w^2 + 0.1iw| = 0.3
        low, high = (math.sqrt(0.995 + sign * math.sqrt(0.995 ** 2 - 0.91)) for sign in (-1, 1))

        def lag(frequency, turns):
            return (math.atan2(0.1 * frequency, frequency ** 2 - 1) + 2 * math.pi * turns) / frequency
        expected = [0, lag(high, 0), lag(low, 0), lag(high, 1), lag(low, 1), lag(high, 2)]
        ranges = self.report(text)["equilibria"]["points"][0]["stable_delays"]["tau"]
        diagram = self.report(text, "bifurcation", "tau=0:15")
        for found in (sum(ranges, []), [0] + [point["value"] for point in diagram["points"]]):
            self.assertEqual(len(found), len(expected))
            for value, wanted in zip(found, expected):
                self.assert_near(value, wanted)
        self.assertEqual([each["stable"] for each in diagram["stretches"]], [1, 0, 1, 0, 1, 0])

    def test_an_equilibrium_that_moves_with_the_lag(self):
        text = "0 =(10*exp(-tau/5)*delay(N/(1 + N^4), tau))=> N; N -1-> 0; N = 1; tau = 2"
        self.assertNotIn("stable_delays", self.report(text)["equilibria"]["points"][1])
        points = [each for each in self.report(text, "bifurcation", "tau=0:11")["points"] if each["state"]["N"] > 0]
        self.assertEqual(len(points), 2)
        for point in points:
            slope = 0.4 * math.exp(point["value"] / 5) - 3
            self.assert_near(point["value"], math.acos(1 / slope) / math.sqrt(slope ** 2 - 1), 1e-7)

    def test_hopf_points_that_change_nothing_are_only_counted(self):
        model = self.write("species A; A' = 30*exp(-tau/2)*delay(A*exp(-A), tau) - A; tau = 5; A = 1")
        text = self.rxnrun("bifurcation", model, "tau=0.1:8").stdout
        self.assertEqual(text.count("At tau"), 1)
        self.assertIn("more Hopf points", text)

    def test_nothing_is_claimed_from_the_model_without_its_delay(self):
        report = self.report("R -1-> 2R; R + F -1-> F; 0 =(delay(R*F, 0.1))=> F; F -1-> 0; R = 2; F = 1")
        self.assertEqual(report["first_integrals"], [])
        self.assertEqual({(each["stability"], each["stable_when"]) for each in report["equilibria"]["points"]},
                         {("unstable", None)})
        # Without the delay, J + A would be conserved.
        self.assertEqual(self.report("A -1-> 0; 0 =(delay(A, 1))=> J; J -1-> A; A = 1")["conservation_laws"], [])

    def test_a_corner_is_undecided(self):
        points = self.report("x' = -x + abs(x - delay(x, 1))/4; x = 1")["equilibria"]["points"]
        self.assertEqual([each["stability"] for each in points], ["undecided"])

    def test_fates(self):
        relay = self.report("x' = if(delay(x, 1) < 0, 1, -1); x = 0.5")["simulation"]
        self.assertEqual(relay["fate"], "cycle")
        self.assert_near(relay["period"], 4, 1e-6)
        self.assertEqual(self.report("x' = -delay(x, 1); x = 1")["simulation"]["equilibrium"], 0)
        self.assertEqual(self.report("x' = delay(x, 1); x = 1")["simulation"]["fate"], "unbounded")
        self.assertEqual(self.report("x' = -x - 2*delay(x, 2); x = 1")["simulation"]["fate"], "unbounded")
        chaos = self.write("x' = 0.2*delay(x/(1 + x^10), 17) - 0.1*x; x = 1.2")
        self.assertIn("the slightest error changes the run", self.rxnrun(chaos).stdout)
