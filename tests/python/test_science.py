"""What SciPy, SymPy and Matplotlib are given."""
import re

import numpy as np
import rxnrun
import sympy
from matplotlib import pyplot
from numpy.testing import assert_allclose
from package import DECAY, LOTKA, PackageTest
from scipy.integrate import solve_ivp

EXAMPLES = re.findall(r"(?m)^  (\w+) ", rxnrun.examples())
EVERY_FUNCTION = """
x' = exp(x) + log(y) + log10(y) + sin(x*t) + cos(pi*x) + tan(x) + tanh(y) + sqrt(y) + y^x - 1/3
y' = abs(x - y) + min(x, y) + max(x, 2*y) + floor(3*y) + ceil(y) + if(x < y and not y >= 2 or x == 5, x^2, y^3) +
    (x > y)
x = 0; y = 1"""


class Equations(PackageTest):
    def test_solve_ivp_follows_the_closed_form(self):
        model = rxnrun.Model("2A -k-> B; k = 1/4; A = 3")
        for options in ({}, {"vectorized": True}, {"method": "Radau", "jac": model.jacobian}):
            solution = solve_ivp(model.rates, (0, 2), model.start, rtol=1e-10, atol=1e-12, **options)
            assert_allclose(solution.y[:, -1], [3 / 4, 9 / 8], rtol=1e-8)

    def test_rates_take_a_grid_of_states(self):
        rabbits, foxes = np.meshgrid([1., 2, 3], [4., 5])
        assert_allclose(rxnrun.Model(LOTKA).rates(0, [rabbits, foxes]),
                        [rabbits - rabbits * foxes, rabbits * foxes - foxes])
        self.assertRaisesRegex(rxnrun.UsageError, "R, F", rxnrun.Model(LOTKA).rates, 0, [1, 2, 3])

    def test_names_that_sympy_knows_stay_symbols(self):
        equations, jacobian = rxnrun.Model("S + I -beta/N-> 2I; I -gamma-> E; E -lambda-> 0").to_sympy()
        s, i, e, beta, gamma, n, rate = sympy.symbols("S I E beta gamma N lambda")
        self.assertEqual(equations, {s: -beta * s * i / n, i: beta * s * i / n - gamma * i, e: gamma * i - rate * e})
        self.assertEqual(jacobian, sympy.Matrix(list(equations.values())).jacobian([s, i, e]))

    def test_symbols_functions_and_differences_agree(self):
        self.assertGreater(len(EXAMPLES), 20)
        draw = np.random.default_rng(1)
        plain = [rxnrun.example(name) for name in EXAMPLES if name not in ("dosing", "hutchinson")]
        for model in [rxnrun.Model(EVERY_FUNCTION), *plain]:
            equations, jacobian = model.to_sympy()
            for state in draw.uniform(0.1, 1.4, (4, len(model.species))):
                values = {**model.parameters, **dict(zip(model.species, state)), "t": 0.7}
                steps = 1e-6 * np.eye(len(state))
                above, below = (model.rates(0.7, state[:, None] + step) for step in (steps, -steps))
                slopes = model.jacobian(0.7, state)
                with self.subTest(model.title):
                    assert_allclose(model.rates(0.7, state), [float(rate.subs(values)) for rate in equations.values()])
                    assert_allclose(slopes, np.array(jacobian.subs(values), dtype=float), atol=1e-12)
                    assert_allclose(slopes, (above - below) / 2e-6, atol=1e-6 * (1 + abs(slopes).max()))

    def test_a_delayed_rate_is_no_function_of_the_state(self):
        self.assertRaisesRegex(rxnrun.Error, "delay", rxnrun.example("hutchinson").rates, 0, [1])

    def test_events_are_not_left_out_in_silence(self):
        for use in (lambda model: model.rates(0, [1]), rxnrun.Model.to_sympy):
            self.assertWarnsRegex(rxnrun.ModelWarning, "events", use, rxnrun.Model(DECAY + "; at 0.5: X = 3"))


class Pictures(PackageTest):
    def tearDown(self):
        pyplot.close("all")

    def test_a_phase_plane_holds_the_mathematics(self):
        picture = rxnrun.Model(LOTKA).plot("phase")
        [orbit], [flow], [centre] = map(picture.series, ("trajectory", "flow", "neutral centre"))
        rabbits, foxes = orbit["x"], orbit["y"]
        assert_allclose(rabbits + foxes - np.log(rabbits * foxes), 3 - np.log(2), rtol=1e-7)
        assert_allclose(flow["dx"], flow["x"] * (1 - flow["y"]), atol=1e-12)
        assert_allclose(flow["dy"], flow["y"] * (flow["x"] - 1), atol=1e-12)
        self.assertTrue(orbit["directed"] and picture.series("sign across"))
        assert_allclose([centre["x"], centre["y"]], [[1], [1]])
        self.assertRaisesRegex(KeyError, "it has .*'trajectory'", picture.series, "orbit")

    def test_curves_against_time_and_values(self):
        [curve] = rxnrun.Model(DECAY).plot().series("X")
        assert_allclose(curve["y"], np.exp(-curve["x"]), rtol=1e-8)
        [cells] = rxnrun.Model(DECAY).scan("k=1:2:3", "X=1:4:2").picture.series()
        assert_allclose(cells["values"], cells["y"] * np.exp(-cells["x"]), rtol=1e-8)
        diagram = rxnrun.Model("x' = r - x^2; r = 1; x = 0").bifurcation("r=-1:1").picture
        for name, sign in (("stable", 1), ("unstable", -1)):
            [branch] = diagram.series(name)
            assert_allclose(branch["y"], sign * np.sqrt(abs(branch["x"])), atol=1e-6)

    def test_a_map_of_two_parameters(self):
        plane = rxnrun.Model("x' = p + q*x - x^3; p = 0; q = 0; x = 0").bifurcation("p=-1:1", {"q": (-1, 2)})
        [fold] = plane["curves"]
        p, q = np.transpose(fold["values"])
        assert_allclose(27 * p**2, 4 * q**3, atol=1e-6)
        self.assertEqual([point["kind"] for point in plane["points"]], ["cusp"])

    def test_matplotlib_draws_every_kind(self):
        lotka = rxnrun.Model('title "$\\ costs $"; ' + LOTKA)
        for picture in (lotka.plot("phase", log=True), lotka.plot("contours"), rxnrun.example("logistic").plot("phase"),
                        rxnrun.example("epidemic").plot(stochastic=True, runs=20), lotka.bifurcation("a=1:2").picture,
                        lotka.scan("a=1:2:3:log", "R=1:2:4").picture, rxnrun.example("food_chain").plot("section"),
                        rxnrun.example("budworm").bifurcation("r", "K").picture):
            figure = picture.to_matplotlib()
            figure.savefig("picture.png")
            for axes, chart in zip(figure.axes, picture.data["charts"]):
                assert_allclose(axes.get_ylim(), chart["y"]["range"])
                self.assertTrue(axes.has_data())

    def test_one_pair_of_axes_takes_all_the_charts(self):
        picture = rxnrun.Model("X -1-> 0; Y -1-> 0; X = 1; Y = 1000").plot(to=1)
        self.assertEqual(len(picture.data["charts"]), 2)
        figure, axes = pyplot.subplots()
        self.assertIs(picture.to_matplotlib(axes), figure)
        self.assertEqual(sorted(line.get_ydata()[0] for line in axes.lines), [1, 1000])
