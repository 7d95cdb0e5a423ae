"""Seeded random models, for the tests in which two routes to an answer must agree.

RXN_MODELS sets how many models each test tries, and RXN_FIRST_SEED where they start, so that a failure can be rerun.
"""
import os
import random
from dataclasses import dataclass, field, replace

KINDS = ("mass_action", "saturating", "equations", "events")


def seeds(usual):
    first = int(os.environ.get("RXN_FIRST_SEED", 0))
    return range(first, first + int(os.environ.get("RXN_MODELS", usual)))


@dataclass
class Value:
    """A parameter or a starting amount. Its unit is amount^amount_power · time^time_power."""
    number: float
    amount_power: float = 0
    time_power: float = 0


@dataclass
class Model:
    """Every number that has a unit is a named value, so that the statements hold in any units."""
    species: list
    statements: list = field(default_factory=list)
    values: dict = field(default_factory=dict)
    end: float = 10
    # The sum of all the species is constant.
    is_closed: bool = False

    @property
    def parameters(self):
        return [name for name in self.values if name not in self.species]

    def add_value(self, stem, number, amount_power=0, time_power=0):
        name = f"{stem}{len(self.parameters)}"
        self.values[name] = Value(number, amount_power, time_power)
        return name

    def lines(self):
        return self.statements + [f"{name} = {value.number!r}" for name, value in self.values.items()]

    def text(self, with_end=True):
        return "\n".join(self.lines() + [f"simulate to {self.end!r}"] * with_end) + "\n"

    def in_units(self, amount=1, time=1):
        """The same model, with every amount multiplied by `amount` and every time by `time`."""
        values = {name: replace(value, number=value.number * amount ** value.amount_power * time ** value.time_power)
                  for name, value in self.values.items()}
        return replace(self, values=values, end=self.end * time)


def round_number(draw, least, greatest):
    """Of two digits, and evenly spread in its logarithm."""
    return float(f"{least * (greatest / least) ** draw.random():.2g}")


def random_sides(draw, model):
    """Two reactants never make more than two products, so nothing blows up."""
    used = draw.choice([1, 2] if model.is_closed else [0, 1, 1, 2, 2])
    made = used if model.is_closed else draw.choice([1] if used == 0 else [0, 1, 2])
    while True:
        left, right = draw.choices(model.species, k=used), draw.choices(model.species, k=made)
        if sorted(left) != sorted(right):
            return left, right


def saturating_flux(draw, model, left, rate):
    """It vanishes with each reactant, and another species may promote or repress it."""
    def half():
        return model.add_value("K", round_number(draw, 0.2, 5), 1)

    factors = [model.add_value("v", rate, 1, -1)] + [f"{name}/({half()} + {name})" for name in dict.fromkeys(left)]
    control = draw.choice(["", "/(1 + {0})", "*{0}/(1 + {0})"])
    if control:
        control = control.format(f"({draw.choice(model.species)}/{half()})^{draw.choice([1, 2, 2, 3, 4])}")
    return "*".join(factors) + control


def add_reactions(draw, model, kind, spread):
    reactions = [random_sides(draw, model) for _ in range(len(model.species) + draw.randint(0, 3))]
    free = len(reactions)
    for name, following in zip(model.species, model.species[1:] + model.species[:1]):
        # In an open model, a loss in proportion to the square keeps each species bounded.
        reactions.append(([name], [following]) if model.is_closed else ([name, name], [name]))
    terms = {name: "" for name in model.species}
    for index, (left, right) in enumerate(reactions):
        rate = round_number(draw, 0.1, 3 * spread) if index < free else round_number(draw, 0.05, 1)
        if index < free and kind != "mass_action" and draw.random() < (0.7 if kind == "saturating" else 0.3):
            flux = saturating_flux(draw, model, left, rate)
            arrow = f"=({flux})=>"
        else:
            constant = model.add_value("k", rate, 1 - len(left), -1)
            flux, arrow = "*".join([constant, *left]), f"-{constant}->"
        if kind != "equations":
            model.statements.append(f"{' + '.join(left) or 0} {arrow} {' + '.join(right) or 0}")
        for name in model.species:
            change = right.count(name) - left.count(name)
            if change:
                terms[name] += f" {'+' if change > 0 else '-'} {f'{abs(change)}*' * (abs(change) > 1)}{flux}"
    if kind == "equations":
        model.statements += [f"{name}' = 0{rate}" for name, rate in terms.items()]


def add_events(draw, model):
    """No two fall at the same time, and each keeps whole counts whole and a closed model closed."""
    rates = [name for name, value in model.values.items() if value.time_power]
    for quarter in draw.sample(range(4), draw.randint(1, 3)):
        time = model.add_value("T", round(model.end * (0.1237 + 0.2113 * quarter), 6), 0, 1)
        giver, taker = draw.sample(model.species, 2)
        rate = draw.choice(rates)
        action = draw.choice([f"{rate} = {draw.choice([0, 0.01, 0.5, 4])}*{rate}",
                              f"{taker} = {taker} + {giver}, {giver} = 0"])
        if not model.is_closed and draw.random() < 0.3:
            action = f"{taker} = {taker} + {model.add_value('dose', draw.randint(1, 5), 1)}"
        model.statements.append(f"{draw.choice(['at', 'at', 'every'])} {time}: {action}")


def random_model(seed, kind=None, size=None, whole=False, spread=1):
    """A bounded model of `size` species (at least 2) that stay non-negative, with parameters that are all positive.

    With `whole` the starts are counts. A `spread` far above 1 lets some rates be that much faster, and so be stiff.
    """
    draw = random.Random(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    model = Model([f"X{i}" for i in range(size or draw.randint(2, 5))], end=draw.choice([2, 5, 10, 30]),
                  is_closed=draw.random() < 0.4)
    for name in model.species:
        start = draw.randint(1, 12) if whole else round_number(draw, 0.1, 10)
        model.values[name] = Value(0 if name != "X0" and draw.random() < 0.25 else start, 1)
    add_reactions(draw, model, kind, spread)
    if kind == "events":
        add_events(draw, model)
    return model
