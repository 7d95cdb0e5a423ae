"""Two routes to the same numbers must agree, on seeded random models. See random_models.py for more of them."""
import math
import random
import subprocess
from dataclasses import replace

from program import ENVIRONMENT, PROGRAM, ProgramTest, columns
from random_models import Value, random_model, round_number, seeds

# Far above the error of a run at the usual tolerances, and far below that of any fault.
AGREEMENT = 1e-5
# In any of the units tried, a value this small has no digits to compare.
UNDERFLOW = 1e-230
SCAN_STATUS = {"blows up": 1, "overflows": 2}


def outcome(command, text, *flags):
    return subprocess.run([PROGRAM, command, "-", *map(str, flags)], input=text, capture_output=True, text=True,
                          env=ENVIRONMENT, timeout=600)


def stiff_now_and_then(seed, **options):
    return random_model(seed, spread=1e5 if seed % 3 == 0 else 1, **options)


def with_lockdown(model, draw):
    """Adds an infection in several stages that falls by up to 60 orders of magnitude, and then grows back."""
    stages = [f"E{i}" for i in range(draw.randint(2, 4))]
    extended = replace(model, species=model.species + stages, statements=list(model.statements),
                       values=model.values | {name: Value(1e-3 * (name == "E0"), 1) for name in stages})
    pace = round_number(draw, 40, 280) / model.end
    leaving, contact = extended.add_value("g", pace, 0, -1), extended.add_value("b", 0, 0, -1)
    later = extended.add_value("b", pace * 1.8 ** len(stages), 0, -1)
    time = extended.add_value("T", model.end * 0.5173, 0, 1)
    sources = [f"{contact}*{stages[-1]}"] + [f"{leaving}*{name}" for name in stages[:-1]]
    if draw.random() < 0.5:
        extended.statements += [f"{name}' = {source} - {leaving}*{name}" for name, source in zip(stages, sources)]
    else:
        extended.statements += [f"{name} -{leaving}-> {after}" for name, after in zip(stages, stages[1:] + ["0"])]
        extended.statements.append(f"{stages[-1]} -{contact}-> {stages[-1]} + E0")
    extended.statements.append(f"at {time}: {contact} = {later}")
    return extended, stages


def bystanders(model, draw):
    """Lines about species on which the model's own do not depend."""
    count, size, rate = draw.choice([1, 60, 150]), draw.choice([1e-9, 1, 1e12]), draw.choice([1e-3, 1, 1e6]) / model.end
    apart = [f"B{i} -{rate!r}-> 0; B{i} = {size}" for i in range(count)]
    chain = [f"B{i} -{rate!r}-> B{i + 1}" for i in range(count)]
    return draw.choice([apart, chain + [f"B0 = {size}"], chain + [f"0 =({size}*{model.species[-1]})=> B0"],
                        [f"level' = -{rate!r}*sqrt(level); level = 0.01"] + apart])


def with_trouble(model, draw):
    """Adds something that makes the run fail for some values of `risk`, and not for others."""
    pace = f"risk/{model.end}"
    trouble = draw.choice([f"W =({pace})=> Z; W = 1", f"W =({pace}*(1 + X0/(1 + X0))/2)=> Z; W = 1",
                           f"w' = {pace}*w^2; w = 1", f"w' = -{pace}/(2*w); w = 1",
                           f"w' = -{pace}; z' = sqrt(w); w = 1",
                           f"W =(2*{pace}*sqrt(W))=> Z; W = 1", f"W =({pace}*W/(1e-6 + W))=> Z; W = 1"])
    return replace(model, statements=model.statements + [trouble], values=model.values | {"risk": Value(1)})


class TwoRoutes(ProgramTest):
    def run_of(self, text, *flags):
        done = outcome("simulate", text, "--points", 8, *flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("accuracy", done.stderr)
        return columns(done.stdout)

    def assert_same_run(self, found, expected, names, scale=1, of_peak=1e-7):
        for name in names:
            margin = of_peak * max(map(abs, expected[name])) + UNDERFLOW
            for value, wanted in zip(found[name], expected[name], strict=True):
                self.assertAlmostEqual(value / scale, wanted, delta=AGREEMENT * abs(wanted) + margin, msg=name)

    def test_bystanders_change_nothing(self):
        for seed in seeds(12):
            draw = random.Random(seed)
            model, stages = with_lockdown(stiff_now_and_then(seed), draw)
            crowded = model.text() + "\n".join(bystanders(model, draw))
            with self.subTest(seed=seed):
                alone, beside = self.run_of(model.text()), self.run_of(crowded)
                self.assert_same_run(beside, alone, model.species)
                self.assert_same_run(beside, alone, stages, of_peak=0)

    def test_units_change_nothing(self):
        for seed in seeds(12):
            draw = random.Random(seed)
            model, stages = with_lockdown(stiff_now_and_then(seed), draw)
            amount, time = (10.0 ** draw.randint(-15, 15) for _ in range(2))
            with self.subTest(seed=seed):
                usual, other = self.run_of(model.text()), self.run_of(model.in_units(amount, time).text())
                self.assert_same_run(other, usual, model.species, amount)
                self.assert_same_run(other, usual, stages, amount, of_peak=0)

    def test_the_order_of_lines_changes_nothing(self):
        for seed in seeds(12):
            model = stiff_now_and_then(seed)
            lines = model.text().splitlines()
            # Events that fall together fire in the order in which they are written.
            events = [line for line in lines if line.startswith(("at ", "every "))]
            others = [line for line in lines if line not in events]
            random.Random(seed).shuffle(others)
            with self.subTest(seed=seed):
                self.assert_same_run(self.run_of("\n".join(events + others)), self.run_of(model.text()), model.species)

    def test_a_scan_gives_what_simulate_gives(self):
        for seed in seeds(16):
            draw = random.Random(seed)
            model = stiff_now_and_then(seed)
            name = draw.choice(list(model.values))
            grid = f"{name}={model.values[name].number / 2}:{model.values[name].number * 2 + 0.1}:3"
            if draw.random() < 0.5:
                model, name, grid = with_trouble(model, draw), "risk", "risk=0.3:2.7:3"
            tolerance = draw.choice([None, None, 1e-8, 1e-5, 1e-3])
            flags = draw.choice([["--atol", tolerance], ["--rtol", tolerance, "--atol", tolerance / 10],
                                 ["--rtol", tolerance]]) if tolerance else []
            with self.subTest(seed=seed):
                self.compare_scan(model, name, grid, flags, max(AGREEMENT, 300 * (tolerance or 0)), draw.random() < 0.3)

    def compare_scan(self, model, name, grid, flags, agreement, with_measures):
        scan = outcome("scan", model.text(), grid, *flags, *["--measure", "final,min,max,mean"] * with_measures)
        table = columns(scan.stdout)
        self.assertEqual(scan.returncode, 3 if any(table["status"]) else 0, scan.stderr)
        for row, value in enumerate(next(iter(table.values()))):
            single = outcome("simulate", model.text(), "--set", f"{name}={value!r}", "--points", 2001, *flags)
            self.assertEqual(single.returncode, 3 if table["status"][row] else 0, single.stderr)
            if single.returncode:
                said = [status for words, status in SCAN_STATUS.items() if words in single.stderr]
                self.assertEqual([table["status"][row]], said or [3], single.stderr)
                continue
            run = columns(single.stdout)
            del run["time"]
            greatest = max(abs(value) for values in run.values() for value in values)
            for species, values in run.items():
                margin = agreement * (greatest if flags else max(map(abs, values)))
                self.assertAlmostEqual(table[species][row], values[-1], delta=margin, msg=species)
                if with_measures:
                    least, mean, most = (table[f"{species}-{measure}"][row] for measure in ("min", "mean", "max"))
                    self.assertLessEqual(least, min(values) + margin, species)
                    self.assertGreaterEqual(most, max(values) - margin, species)
                    # A jump between two rows shifts their mean by up to one row's share.
                    self.assertAlmostEqual(mean, math.fsum(values) / len(values), delta=margin + 0.01 * most)

    def test_random_counts_are_never_negative_and_keep_their_total(self):
        for seed in seeds(16):
            draw = random.Random(seed)
            model = random_model(seed, draw.choice(["mass_action", "saturating", "events"]), whole=True)
            a, b = draw.sample(model.species, 2)
            # Rates that do not vanish with what the reaction uses up.
            greedy = draw.choice([f"{a} -3/{a}-> {b}", f"{a} =(3)=> {b}", f"2 {a} =(1 + {a})=> 2 {b}",
                                  f"2 {a} -2/{a}-> 2 {b}", f"{a} -(2 + sin(t))/{a}-> {b}",
                                  f"{a} =({a}/({a} + {b}))=> {b}", ""])
            with self.subTest(seed=seed):
                text = model.text() + greedy
                one = self.run_of(text, "--stochastic", "--seed", seed, "--points", 200)
                counts = list(zip(*(one[name] for name in model.species)))
                self.assertEqual([row for row in counts if any(count < 0 or count % 1 for count in row)], [])
                # Many runs go through the lanes. A mean of zero shows that no count's size differs from the count.
                faults = " + ".join(f"abs({name}) - {name}" for name in model.species)
                total = " + ".join(model.species)
                many = self.run_of(text, "--stochastic", "--seed", seed, "--runs", 64, "--select", f"{faults},{total}")
                self.assertEqual(set(many[f"{faults}-mean"]), {0})
                if model.is_closed:
                    self.assertEqual(set(map(sum, counts)) | set(many[f"{total}-mean"]), {sum(counts[0])})
