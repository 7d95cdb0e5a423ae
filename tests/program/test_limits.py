"""The limits of docs/limits.md that lie outside the readers; messages_test.cpp has those of the language."""
from program import ProgramTest, chain, example


class Limits(ProgramTest):
    def assert_refused(self, limit, *words):
        self.assertRegex(self.rxnrun(*words, status=1).stderr, f"limit of {limit}")

    def test_the_size_of_a_file(self):
        self.assert_refused("64 MB", self.write("#" * ((64 << 20) + 1)))
        self.assert_refused("1 MB", "serve", self.write("#" * ((1 << 20) + 1)))

    def test_the_size_of_a_picture(self):
        done = self.rxnrun("scan", example("lotka_plain"), "a=1:2:201", "d=1:2:200", "-o", "p.svg", status=2)
        self.assertIn("40000", done.stderr)
        self.assert_refused("100", "plot", self.write(chain(60)), "--kind", "network", "-o", "p.svg")

    def test_the_count_in_a_random_run(self):
        done = self.rxnrun("simulate", "-", "--stochastic", "--to", 1e9, input="0 -1-> 1000000 X", status=3)
        self.assertIn("limit of 10000000", done.stderr)

    def test_the_size_of_a_model_with_formulas_in_symbols(self):
        self.assertIn("Equilibria (all", self.rxnrun("equations", self.write(chain(12))).stdout)
        model = self.write(chain(13))
        self.assertIn("limit of 12 species", " ".join(self.rxnrun("equations", model).stdout.split()))
        self.assertIn("Equilibria (all", self.rxnrun("equations", model, "--effort", 2).stdout)

    def test_the_number_of_sinks_that_are_analysed(self):
        model = self.write("".join(f"X -1-> Y{i}\n" for i in range(480)) + "X = 1; simulate to 1")
        self.assertIn("limit of 480 species", " ".join(self.rxnrun(model).stdout.split()))
        self.assertIn("limit of 48 species", " ".join(self.rxnrun("equations", model).stdout.split()))

    def test_the_length_of_the_equations_that_are_analysed(self):
        model = self.write("x' = -x - " + " - ".join(f"k{i}*x" for i in range(7000)) + "\nx = 1; simulate to 1\n"
                           + "".join(f"k{i} = 0.001\n" for i in range(7000)))
        self.assertIn("limit of 20000 parts", " ".join(self.rxnrun(model).stdout.split()))
        self.assertIn("proved: there are no others", self.rxnrun(model, "--effort", 2).stdout)

    def test_effort_raises_the_size_that_is_analysed(self):
        model = self.write(chain(121))
        self.assertIn("limit of 120 species", " ".join(self.rxnrun(model).stdout.split()))
        self.assertIn("proved: there are no others", self.rxnrun(model, "--effort", 2).stdout)
