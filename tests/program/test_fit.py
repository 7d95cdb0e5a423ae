"""Fits against closed forms, and what the answer says of itself."""
import json
import math
import random
import re
import statistics
import unittest

from program import IS_SANITIZED, ProgramTest, columns, example

THRESHOLD = statistics.NormalDist().inv_cdf(0.975) ** 2
LINE = "x' = m; x = -1; m = -1"
DECAY = "X -k-> 0; k = 1; X = 1"
PELTS = example("lynx_hare").with_suffix(".csv")


def table(header, *rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header.split(","), *rows])


def noisy(curve, times, spread, seed=1):
    draw = random.Random(seed)
    return [(time, curve(time) + draw.gauss(0, spread)) for time in times]


class FitTest(ProgramTest):
    def run_fit(self, model, data, *words, **options):
        return self.rxnrun("fit", self.write(model), self.write(data, "data.csv"), *words, **options)

    def fit(self, model, data, *words):
        return json.loads(self.run_fit(model, data, "--json", *words).stdout)

    def said(self, model, data, *words):
        return re.sub(r"\s+", " ", self.run_fit(model, data, *words).stdout)


class ClosedForms(FitTest):
    def test_a_straight_line(self):
        times, values = zip(*noisy(lambda t: 3 - 0.5 * t, range(20), 0.4))
        slope, intercept = statistics.linear_regression(times, values)
        squares = sum((intercept + slope * t - y) ** 2 for t, y in zip(times, values))
        half = math.sqrt(squares * math.expm1(THRESHOLD / 20) / (20 * statistics.pvariance(times)))
        fit = self.fit(LINE, table("t,x", *zip(times, values)))
        self.assert_near(fit["estimates"]["x"]["value"], intercept, 1e-5)
        for found, expected in zip(fit["estimates"]["m"]["interval"], (slope - half, slope + half)):
            self.assert_near(found, expected, 1e-4)
        self.assert_near(fit["spread"], math.sqrt(squares / 20))
        self.assert_near(fit["negative_log_likelihood"], 10 * (math.log(2 * math.pi * squares / 20) + 1))
        self.assert_near(fit["aic"], 2 * fit["negative_log_likelihood"] + 6)

    def test_log_noise_is_a_line_through_the_logarithms(self):
        times, logs = zip(*noisy(lambda t: 9 - 2 * t, range(15), 0.2))
        slope, intercept = statistics.linear_regression(times, logs)
        fit = self.fit(DECAY, table("t,X", *zip(times, map(math.exp, logs))), "--noise", "log")
        self.assert_near(fit["estimates"]["k"]["value"], -slope, 1e-5)
        self.assert_near(fit["estimates"]["X"]["value"], math.exp(intercept), 1e-4)
        self.assert_near(fit["negative_log_likelihood"],
                         7.5 * (math.log(2 * math.pi * fit["sum_of_squares"] / 15) + 1) + sum(logs), 1e-7)

    def test_counts_of_a_constant_have_their_mean(self):
        counts = [3, 0, 7, 4, 2, 5, 400]
        fit = self.fit("X -0-> 0; X = 1", table("t,X", *enumerate(counts)), "--noise", "poisson")
        mean = statistics.mean(counts)
        self.assert_near(fit["estimates"]["X"]["value"], mean, 1e-5)
        self.assert_near(fit["negative_log_likelihood"],
                         sum(mean - y * math.log(mean) + math.lgamma(y + 1) for y in counts))
        for end in fit["estimates"]["X"]["interval"]:
            self.assert_near(2 * len(counts) * (end - mean - mean * math.log(end / mean)), THRESHOLD, 1e-3)
        self.assertEqual([each["kind"] for each in fit["misfits"]], ["too_wide"])

    def test_exact_data_give_the_values_back(self):
        fit = self.fit(DECAY, table("t,X", *((t, 4e-9 * math.exp(-3e-4 * t)) for t in range(0, 9000, 500))))
        self.assert_near(fit["estimates"]["k"]["value"], 3e-4, 1e-6, 0)
        self.assertIn("no real noise", fit["remarks"][-1])

    def test_the_time_of_a_dose(self):
        data = noisy(lambda t: 5 * math.exp(-0.2 * (t - 7.3)) * -math.expm1(7.3 - t) * (t > 7.3), range(25), 1e-3)
        fit = self.fit("A -1.2-> B -0.2-> 0; at T: A = A + D; T = 1; D = 1", table("t,B", *data), "--estimate", "T,D")
        self.assert_near(fit["estimates"]["T"]["value"], 7.3, 1e-3)
        self.assert_near(fit["estimates"]["D"]["value"], 5 / 1.2, 1e-3)

    def test_many_cycles_from_a_poor_start(self):
        draw = random.Random(2)
        data = noisy(lambda t: 2 * math.cos(7 * t), sorted(draw.uniform(0, 20) for _ in range(120)), 0.1)
        fit = self.fit("x' = y; y' = -w^2*x; w = 1; x = 1; y = 0", table("t,x", *data))
        self.assert_near(fit["estimates"]["w"]["value"], 7, 1e-3)

    def test_of_equal_cycles_the_slowest_wins(self):
        data = table("t,x", *noisy(lambda t: math.cos(0.8 * t), range(20), 0.05))
        fit = self.fit(f"x' = y; y' = -w^2*x; w = {0.8 + 2 * math.pi}; x = 1; y = 0", data, "--estimate", "w")
        self.assert_near(fit["estimates"]["w"]["value"], 0.8, 1e-2)
        self.assertIn("slowest", " ".join(fit["remarks"]))

    @unittest.skipIf(IS_SANITIZED, "it adds no paths")
    def test_intervals_cover_the_truth_and_true_noise_gets_few_remarks(self):
        hits, remarked = [], 0
        for seed in range(200):
            data = noisy(lambda t: 50 / (1 + 24 * math.exp(-0.3 * t)), [t / 2 for t in range(60)], 1.5, seed)
            fit = self.fit("N -r-> 2N; 2N -r/K-> N", table("t,N", *data))
            remarked += bool(fit["misfits"])
            for name, truth in {"r": 0.3, "K": 50, "N": 2}.items():
                low, high = fit["estimates"][name]["interval"]
                hits.append(low < truth < high)
        # Three standard errors of 200 trials.
        self.assertAlmostEqual(statistics.mean(hits), 0.95, delta=0.046)
        self.assertLess(remarked, 10)


class Identifiability(FitTest):
    DATA = table("t,X", *noisy(lambda t: 10 * math.exp(-0.6 * t), [t / 4 for t in range(24)], 0.05))

    def test_what_the_data_fix_is_named(self):
        for model, formula in [("X -a-> 0; X -b-> 0", "a + b"), ("X -a*b-> 0", "a*b"), ("X -a/b^2-> 0", "a/b^2"),
                               ("X -a-> 0; X -b-> 2X", "a - b")]:
            with self.subTest(model):
                fit = self.fit(model + "; a = 1; b = 1; X = 1", self.DATA)
                self.assertEqual(fit["unidentifiable"], ["a", "b"])
                self.assertEqual([each["formula"] for each in fit["combinations"]], [formula])
                self.assert_near(fit["combinations"][0]["value"], 0.6, 0.02)

    def test_a_product_has_open_ends_and_a_sum_has_a_limit(self):
        self.assertEqual(self.fit("X -a/b^2-> 0; X = 1", self.DATA)["estimates"]["b"]["ends"], ["open", "open"])
        summand = self.fit("X -a-> 0; X -b-> 0; X = 1", self.DATA)["estimates"]["a"]
        self.assertEqual(summand["ends"], ["open", "crossing"])

    def test_an_unknown_without_effect(self):
        self.assertIn("nothing that was measured depends on b", self.said("X -a-> Y -b-> 0; X = 1", self.DATA))

    def test_one_that_runs_off_is_not_unidentifiable(self):
        fit = self.fit("A -fast-> X -b-> 0; A = 10", self.DATA.replace("\n0.0,", "\n0.01,"), "--estimate", "fast,b")
        self.assertEqual((fit["unidentifiable"], fit["estimates"]["fast"]["ends"]), ([], ["crossing", "open"]))

    def test_an_interval_goes_on_through_a_second_valley(self):
        model = "A -a-> 0; B -b-> 0; C := A + B; a = 2; b = 0.1; A = 5; B = 1"
        data = table("t,C", *enumerate([5.6, 3.1, 2.5, 1.9, 1.3, 1.3, 0.4, 1.0], 1))
        best = self.fit(model, data, "--estimate", "a,b,A,B")
        at_zero = self.fit(model, data, "--estimate", "a,A,B", "--set", "b=0")
        self.assertLess(2 * (at_zero["negative_log_likelihood"] - best["negative_log_likelihood"]), THRESHOLD)
        self.assertEqual(min(best["estimates"].values(), key=lambda each: each["value"])["ends"][0], "open")
        self.assertEqual(best["unidentifiable"], [])

    def test_what_holds_a_fit_back_is_said(self):
        self.assertIn("better with r below zero", self.said("X' = r*X; X = 1", self.DATA))
        self.assertIn("but not D", self.said("X -k-> 0; every 2: X = X + D; D = 1", self.DATA))

    def test_constant_data_converge(self):
        self.assertTrue(self.fit(DECAY, table("t,X", *((t, 5) for t in range(6))))["search"]["converged"])

    def test_the_slopes_need_no_exact_limits_at_an_equilibrium(self):
        model = "A =(k*A/(K + c))=> B; B =(m*B/(K + 2*c))=> A; c = 1; K = 1; m = 1; A = 1"
        data = table("t,A", *noisy(lambda t: 0.25 + 0.75 * math.exp(-4 * t / 3), range(40), 1e-4))
        self.assert_near(self.fit(model, data, "--estimate", "k")["estimates"]["k"]["value"], 2, 1e-3)

    def test_a_twin_is_reported(self):
        data = table("t,B", *noisy(lambda t: 4 * (math.exp(-0.2 * t) - math.exp(-t)), range(1, 25), 0.01))
        fit = self.fit("A -a-> B -b-> 0; A = 1", data, "--estimate", "a,b,A")
        [rival] = fit["rivals"]
        self.assert_near(rival["values"]["a"], fit["estimates"]["b"]["value"], 1e-3)


class Residuals(FitTest):
    def kinds(self, rows, header="t,x", model=LINE):
        return [each["kind"] for each in self.fit(model, table(header, *rows))["misfits"]]

    def test_each_kind(self):
        line = noisy(lambda t: 100 + t, range(40), 0.3)
        self.assertEqual(self.kinds(line), [])
        self.assertIn("correlated", self.kinds((t, y + 0.01 * t * t) for t, y in line))
        self.assertEqual(self.kinds((t, y + 9 * (t == 17)) for t, y in line), ["outlier"])
        self.assertEqual(self.kinds((t, 100 + t + (y - 100 - t) * (8 if t >= 20 else 1)) for t, y in line), ["uneven"])
        both = [(t, y, z) for (t, y), (_, z) in zip(line, noisy(lambda t: t, range(40), 3, seed=5))]
        self.assertEqual(self.kinds(both, "t,x,y", LINE + "; y' = n"), ["wider"])

    def test_repeats_of_one_time_are_no_trend(self):
        self.assertEqual(self.kinds(noisy(lambda t: t, [t // 10 for t in range(100)], 1)), [])


class Search(FitTest):
    def pelts(self, *words):
        return self.rxnrun("fit", example("lynx_hare"), PELTS, *words).stdout

    def test_threads_change_no_byte(self):
        self.assertEqual(self.pelts("--json", "--threads", 1), self.pelts("--json", "--threads", 3))

    def test_the_shards_are_the_whole_search(self):
        whole = self.pelts("--csv", "--starts", 7)
        parts = [self.pelts("--csv", "--starts", 7, "--shard", f"{k}/3").split("\n", 1)[1] for k in (1, 2, 3)]
        self.assertEqual(whole.split("\n", 1)[1], "".join(parts))
        self.assertNotEqual(whole, self.pelts("--csv", "--starts", 7, "--seed", 1))

    def test_the_count_of_agreeing_starts(self):
        fit = json.loads(self.pelts("--json", "--starts", 9))
        values = columns(self.pelts("--csv", "--starts", 9))["negative_log_likelihood"]
        best = fit["negative_log_likelihood"]
        self.assertEqual(fit["search"]["agreed"], sum(value < best + 0.02 for value in values))


class Outputs(FitTest):
    DATA = Identifiability.DATA

    def test_the_fitted_model_keeps_its_text(self):
        model = "X -k*c-> 0  # decay\nk = 1 in [0, 5]  # a guess\nc = 1\n"
        best = self.run_fit(model, self.DATA, "--estimate", "k,X", "--set", "c=2", "--json", "-o", "out.rxn").stdout
        text = (self.folder / "out.rxn").read_text()
        self.assertRegex(text, r"^X -k\*c-> 0  # decay\nk = 0\.\d+ in \[0, 5\]  # a guess\nc = 2\nX = [\d.]+\n$")
        self.assert_near(self.fit(text, self.DATA, "--evaluate")["sum_of_squares"],
                         json.loads(best)["sum_of_squares"], 1e-6)

    def test_the_band_of_a_line_is_that_of_regression(self):
        rows = noisy(lambda t: 3 - t, range(11), 0.4)
        spread = self.fit(LINE, table("t,x", *rows))["spread"]
        chart = json.loads(self.run_fit(LINE, table("t,x", *rows), "--data").stdout)["charts"][0]
        [band] = [each for each in chart["series"] if each["name"] == "x, band"]
        edges = [y for x, y in zip(band["x"], band["y"]) if x == 5]
        self.assert_near(max(edges) - min(edges), 2 * spread * math.sqrt(THRESHOLD / 11), 1e-4)

    def test_a_header_stays_text(self):
        data = self.DATA.replace("t,X", "<b>\x1b[2J,X")
        for name in ("out.html", "out.svg"):
            done = self.run_fit(DECAY, data, "-o", name)
            self.assertNotRegex((self.folder / name).read_text() + done.stdout, "<b>|\x1b")

    def test_the_data_are_not_overwritten(self):
        self.run_fit(DECAY, self.DATA, "-o", "data.csv", status=2)
        self.rxnrun("plot", "model.rxn", "--data", "data.csv", "--data", "-o", "data.csv", status=2)
        self.assertEqual((self.folder / "data.csv").read_text(), self.DATA)

    def test_plot_draws_a_table_and_keeps_its_old_flag(self):
        model = example("lynx_hare")
        for words in (["--data", PELTS, model], [model, "--data", PELTS], [model, f"--data={PELTS}"]):
            self.assertIn("Time 0 is 1900", self.rxnrun("plot", *words).stdout)
        self.assertIn("charts", json.loads(self.rxnrun("plot", "--data", model).stdout))
        shown = json.loads(self.rxnrun("plot", model, "--data", PELTS, "--kind", "phase", "--data").stdout)
        [points] = [each for each in shown["charts"][0]["series"] if each["name"] == "data"]
        self.assertEqual((points["x"][3], points["y"][3]), (77.4, 35.2))

    def test_refusals_name_their_cause(self):
        for model, data, words, status, message in [
                (DECAY, "t,X\n0,1\n1,0\n2,1\n", ["--noise", "log"], 1, "data.csv:3:3: error: in row 3"),
                (DECAY, "t,X\n0,1\n1,0.5\n", ["--noise", "poisson"], 1, "whole"),
                (DECAY, "t,X\n0,1\n1,0.5\n", [], 1, "2 values cannot give both 2 unknowns"),
                ("A -k-> X; A = 1", "t,X\n0,1\n1,2\n2,3\n", ["--noise", "log", "--estimate", "k"], 1, "rules it out"),
                ("X -k*c-> 0", self.DATA, ["--estimate", "k"], 1, "'c' has no value"),
                ("X' = X^2 + 1 + k^2; X = 1", self.DATA, ["--estimate", "k", "--starts", 2], 1, "no start could"),
                (DECAY, self.DATA, ["--estimate", "kk"], 2, "no 'kk'"),
                (DECAY, self.DATA, ["--to", 3], 2, "--to")]:
            with self.subTest(message):
                self.assertIn(message, self.run_fit(model, data, *words, status=status).stderr)
