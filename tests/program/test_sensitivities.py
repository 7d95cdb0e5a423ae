"""Derivatives of a run, against closed forms and against differences of runs."""
import math

from program import ProgramTest, columns

MODELS = [("A -a-> B -1-> 0; at T: A = A + d*B; every p: B = B/2", {"a": 0.7, "T": 1.3, "d": 2, "p": 0.9, "A": 3}),
          ("X' = if(t > T, -a, b)*X; Y' = if(X > L, 1, X)", {"T": 2.1, "a": 0.4, "b": 0.3, "L": 1.4, "X": 1}),
          ("X' = k*X; when X > L: k = -k*m*X; Z := k*X", {"k": 0.5, "L": 2, "m": 0.3, "X": 1}),
          ("X' = a; Y' = -Y; at T: X = X + 5; when X > 4: Y = Y + X*t", {"a": 0.2, "T": 1.7, "X": 1}),
          ("X' = floor(a*t) - abs(X - b)", {"a": 0.83, "b": 0.6}),
          ("A -a-> B; 2B -3e7-> B + C; B + C -c-> A + C; every p: A = A + 0.1", {"a": 0.4, "c": 1e4, "p": 1.7, "A": 1}),
          ("0 =(t^n/(K^n + t^n))=> X -d-> 0; d = 2*K; S = 9 - X; S -1-> X", {"n": 2.5, "K": 1.2, "X": 1}),
          ("x' = -k*(x - c)", {"k": 1e6, "c": 2, "x": 2})]


class Sensitivities(ProgramTest):
    def table(self, text, values, *words):
        model = self.write(text + "".join(f"; {name} = {value!r}" for name, value in values.items()))
        return columns(self.rxnrun("simulate", model, "--to", 4, "--points", 9, *words).stdout)

    def test_against_central_differences(self):
        for text, values in MODELS:
            for method in ("auto", "bdf"):
                found = self.table(text, values, "--sensitivity", ",".join(values), "--method", method)
                for name, value in values.items():
                    low, high = (self.table(text, values | {name: value * (1 + side * 1e-4)}, "--rtol", 1e-12)
                                 for side in (-1, 1))
                    for column in list(low)[1:]:
                        slopes = found.get(f"d{column}/d{name}") or found[f"d{column}/d{name}(0)"]
                        size = max(map(abs, low[column])) / value
                        with self.subTest(text, method=method, of=column, by=name):
                            for slope, below, above in zip(slopes, low[column], high[column], strict=True):
                                self.assert_near(slope, (above - below) / (2e-4 * value), 1e-5, 1e-5 * size)

    def test_an_absent_species_has_them_too(self):
        for method in ("rk45", "bdf"):
            found = self.table("X -r-> 2X; X -k-> X + Y", {"r": 0.5, "k": 2}, "--sensitivity", "X", "--method", method)
            self.assertEqual(found["X"][-1], 0)
            self.assert_near(found["dY/dX(0)"][-1], 4 * math.expm1(2), 1e-7)

    def test_random_runs_have_none(self):
        self.rxnrun("simulate", self.write("X -1-> 0; X = 1"), "--stochastic", "--sensitivity", "X", status=2)
