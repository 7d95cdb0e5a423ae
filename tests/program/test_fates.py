"""Each stated period or fate, against a longer and tighter run and against the same model in other units of time."""
import functools
import json
import random
import subprocess

from program import ENVIRONMENT, PROGRAM, ProgramTest, columns
from random_models import Model, Value, random_model, round_number, seeds


def family(species, equations, rates, plain, starts):
    """`rates` have the unit 1/time, and the `plain` values and the starts have none."""
    values = {name: Value(number, 0, -1) for name, number in rates.items()}
    values |= {name: Value(number) for name, number in (plain | dict(zip(species, starts))).items()}
    return Model(list(species), equations.split("; "), values)


def oscillator(seed):
    """Families with cycles, spirals, heteroclinic loops and chaos, at values on both sides of their thresholds."""
    draw = random.Random(seed)

    def between(least, greatest):
        return round_number(draw, least, greatest)

    rate = {"k": between(0.1, 10)}
    return draw.choice([
        lambda: family("xy", "x' = k*y; y' = k*(m*(1 - x^2)*y - x)", rate, {"m": between(0.02, 100)},
                       [between(0.1, 3), 0]),
        lambda: family("xy", "x' = k*(1 - (b + 1)*x + x^2*y); y' = k*(b*x - x^2*y)", rate, {"b": between(1, 5)},
                       [between(0.2, 3), 1]),
        lambda: family("xy", "x' = k*x*(1 - x/K - y/(1 + x)); y' = k*y*(x/(1 + x) - m)", rate,
                       {"K": between(1, 12), "m": between(0.2, 0.7)}, [1, between(0.1, 2)]),
        lambda: family("xy", "x' = k*x*(1 - c*x - y); y' = k*m*y*(x - 1)", rate,
                       {"c": draw.choice([0, between(1e-7, 0.1)]), "m": between(0.1, 5)}, [between(1.1, 9), 1]),
        lambda: family("xy", "x' = k*y; y' = k*(x - x^3 - c*y + f*cos(w*t))", rate | {"w": rate["k"] * between(0.5, 2)},
                       {"c": between(0.1, 0.5), "f": between(0.05, 0.8)}, [1, 0]),
        lambda: family("xyz", "x' = k*x*(1 - x - a*y - b*z); y' = k*y*(1 - b*x - y - a*z); "
                       "z' = k*z*(1 - a*x - b*y - z)", rate, {"a": between(0.3, 0.9), "b": between(1.1, 1.9)},
                       [0.6, between(0.1, 1), 0.1]),
        lambda: family("xyz", "x' = -k*(y + z); y' = k*(x + y/5); z' = k*(1/5 + z*(x - c))", rate,
                       {"c": between(2, 6)}, [1, 1, 1]),
        lambda: family("xy", "x' = k*(a - x - y); y' = k*(x - y)/b; when x > 1: x = 0, y = y + d", rate,
                       {"a": between(1.5, 6), "b": between(1, 30), "d": between(0.02, 0.5)}, [0, 0]),
    ])()


def models():
    for seed in seeds(16):
        yield seed, oscillator(seed) if seed % 2 else random_model(seed // 2, spread=1000 if seed % 3 == 0 else 1)


@functools.cache
def report_on(text):
    done = subprocess.run([PROGRAM, "-", "--json"], input=text, capture_output=True, text=True, env=ENVIRONMENT,
                          timeout=600)
    return json.loads(done.stdout)


class Fates(ProgramTest):
    def report(self, model):
        return report_on(model.text(with_end=False))

    def course(self, model, end, points):
        words = ["simulate", "-", "--to", end, "--points", points, "--rtol", "1e-12"]
        return columns(self.rxnrun(*words, input=model.text()).stdout)

    def check_cycle(self, model, species, run):
        """Sampled 24 times a turn for four times as long, the last turn is like the one before and like no part."""
        turns, samples = 4 * round(run["time"] / run["period"]), 24
        course = self.course(model, turns * run["period"], turns * samples + 1)

        def mismatch(lag):
            return max(abs(values[-k] - values[-k - lag]) / (max(values) - min(values) + 1e-6 * max(map(abs, values)))
                       for values in (course[name] for name in species) if any(values) for k in range(1, samples))

        # A sample that falls on a jump may be from either side of it.
        if not any(statement.startswith("every") for statement in model.statements):
            self.assertLess(mismatch(samples), 2e-3)
            for parts in (2, 3):
                self.assertGreater(mismatch(samples // parts), 10 * mismatch(samples))
        else:
            intervals = [model.values[statement.split()[1][:-1]].number for statement in model.statements
                         if statement.startswith("every")]
            for interval in intervals:
                self.assert_near(run["period"] / interval, round(run["period"] / interval), 1e-4)

    def check_equilibrium(self, model, species, run):
        """The end time shows most of the way, and far beyond it the run hardly moves."""
        shown = self.course(model, run["time"], 400)
        later = self.course(model, 30 * run["time"], 61)
        for name in species:
            swing = max(shown[name]) - min(shown[name]) + 1e-5 * max(map(abs, shown[name])) + 1e-12
            self.assertLess(max(later[name][2:]) - min(later[name][2:]), 0.6 * swing, name)
            self.assertLess(max(later[name][30:]) - min(later[name][30:]), 0.06 * swing, name)

    def check_unbounded(self, model, species, run):
        if run["status"] == "ok":
            later = self.course(model, 8 * run["time"], 9)
            self.assertTrue(any(abs(later[name][8]) > abs(later[name][4]) > abs(later[name][2]) for name in species))

    def test_a_longer_and_tighter_run_bears_out_the_fate(self):
        for seed, model in models():
            with self.subTest(seed=seed, model=model.text()):
                report = self.report(model)
                run = report["simulation"]
                self.assertEqual(run["fate"] == "unknown", run["fate_standing"] == "unknown")
                if run["fate"] != "unknown":
                    self.assertEqual(run["fate"] == "cycle", run["period"] is not None)
                    species = [name for name in report["species"] if name not in report["sinks"]]
                    getattr(self, f"check_{run['fate']}")(model, species or report["species"], run)

    def test_the_unit_of_time_changes_nothing(self):
        for seed, model in models():
            factor = 1e6 if seed % 4 < 2 else 1e-5
            with self.subTest(seed=seed, model=model.text()):
                run, other = (self.report(each)["simulation"] for each in (model, model.in_units(time=factor)))
                self.assertEqual(run["fate"], other["fate"])
                if run["period"]:
                    self.assert_near(other["period"] / factor, run["period"], 1e-5)
                # Where a chaotic run becomes sensitive turns on rounding.
                self.assertLess(abs(other["time"] / factor / run["time"] - 1), 0.6 if run["fate"] != "unknown" else 3)
