"""A bifurcation diagram against the report at values of its range, and the report against itself when rewritten."""
import json
import random
from collections import Counter
from dataclasses import replace

from program import ProgramTest
from random_models import Model, Value, random_model, round_number, seeds

VERDICTS = ("stable", "unstable", "neutral", "undecided")


def open_model(seed):
    """Nothing keeps it bounded, so equilibria come from infinity, leave through zero and meet corners."""
    draw = random.Random(seed)
    model = Model([f"X{i}" for i in range(draw.choice([1, 2, 2, 2, 3]))], end=0.01)
    model.values = {name: Value(1, 1) for name in model.species}
    for _ in range(len(model.species) + draw.randint(1, 3)):
        left, right = (draw.choices(model.species, k=draw.choice(sizes)) for sizes in ([0, 1, 1, 2, 2], [0, 1, 2, 3]))
        if sorted(left) != sorted(right):
            rate = model.add_value("k", round_number(draw, 0.2, 3), 1 - len(left), -1)
            model.statements.append(f"{' + '.join(left) or 0} -{rate}-> {' + '.join(right) or 0}")
    for name in model.species:
        share = f"{name}/{model.add_value('K', round_number(draw, 0.3, 3), 1)}"
        forms = ["{0}", "{0}", "{0}/(1 + {0})", "({0})^2/(1 + ({0})^2)", "min({0}, 1)", "({0} + 0.3)", "tanh({0})",
                 "(abs({0} - 1) + {0} - 1 + 0.2*{0})", "({0})^1.5"]
        loss = model.add_value("v", round_number(draw, 0.5, 4), 1, -1)
        model.statements.append(f"{name} =({loss}*{draw.choice(forms).format(share)})=> 0")
    return model


def model_for(seed):
    if seed % 3:
        return open_model(seed)
    return replace(random_model(seed, ("mass_action", "saturating", "equations")[seed // 3 % 3], 2 + seed // 9 % 2),
                   end=0.01)


def verdicts_in(found):
    """As a diagram would count them, which seeks no Lyapunov function."""
    return Counter("undecided" if "Lyapunov function" in point["reason"] else point["stability"]
                   for point in found["points"])


class Diagrams(ProgramTest):
    def equilibria(self, text, *words):
        done = self.start("-", "--json", *words, stdin=-1, text=True).communicate(text)
        return json.loads(done[0])["equilibria"]

    def check_stretch(self, stretch, found):
        counts = verdicts_in(found)
        if found["complete"] or stretch["standing"] == "proved":
            self.assertEqual([stretch[verdict] for verdict in VERDICTS], [counts[verdict] for verdict in VERDICTS])

    def check_branches(self, diagram, value, found):
        """Each branch that passes the value does so at an equilibrium with the same verdict."""
        passing = Counter(a["stability"] for branch in diagram["branches"] for a, b in zip(branch, branch[1:])
                          if (a["value"] < value) != (b["value"] < value) and a["stability"] == b["stability"])
        if found["complete"]:
            self.assertLessEqual(passing, verdicts_in(found))

    def test_the_diagram_agrees_with_the_report(self):
        for seed in seeds(12):
            model, draw = model_for(seed), random.Random(seed)
            name = draw.choice(model.parameters + model.species * model.is_closed)
            with self.subTest(seed=seed, name=name, model=model.text()):
                diagram = json.loads(self.rxnrun("bifurcation", "-", f"{name}=0.1:6", "--json",
                                                 input=model.text()).stdout)
                stretches = diagram["stretches"]
                self.assertEqual([0.1] + [each["to"] for each in stretches], [each["from"] for each in stretches] + [6])
                for stretch in stretches:
                    width = stretch["to"] - stretch["from"]
                    for share in (0.02, draw.uniform(0.1, 0.9), 0.98) if width > 1e-3 else ():
                        value = round(stretch["from"] + share * width, 7)
                        found = self.equilibria(model.text(), "--set", f"{name}={value}")
                        self.check_stretch(stretch, found)
                        self.check_branches(diagram, value, found)

    def test_units_order_and_bystanders_change_no_equilibrium(self):
        for seed in seeds(12):
            model, draw = model_for(seed), random.Random(seed)
            amount, time = draw.choice([1e-9, 1e6]), draw.choice([1e-7, 1e5])
            rescaled = model.in_units(amount, time)
            for value in rescaled.values.values():
                value.number = float(f"{value.number:.10g}")
            lines = rescaled.lines() + ["0 -1-> Other; Other -1e13-> 0", f"simulate to {rescaled.end!r}"]
            draw.shuffle(lines)
            with self.subTest(seed=seed, model=model.text()):
                plain, other = self.equilibria(model.text()), self.equilibria("\n".join(lines))
                if not (plain["complete"] and other["complete"]):
                    continue

                def listed(found, unit):
                    return sorted(([f"{(point['state'][name] or 0) / unit:.5e}" for name in model.species],
                                   point["stability"] != "unstable") for point in found["points"]
                                  if point["stability"] != "undecided")

                if all(point["stability"] != "undecided" for point in plain["points"] + other["points"]):
                    self.assertEqual(listed(plain, 1), listed(other, amount))
                self.assertEqual(len(plain["points"]), len(other["points"]))
