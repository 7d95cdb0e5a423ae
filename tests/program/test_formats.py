"""Each output format, read back by a program that is not ours."""
import json
from pathlib import Path
from xml.etree import ElementTree

from program import PROGRAM, ROOT, ProgramTest, columns, example

AWKWARD = "<b>50% & $x_1$"
MODEL = f'title "{AWKWARD}"\nspecies R "{AWKWARD}", F\nR -α_1-> 2R; F + R -1-> 2F; F -1-> 0; α_1 = 1; R = 2; F = 1'


class Formats(ProgramTest):
    def text_of(self, pdf):
        return self.execute(["pdftotext", pdf, "-"]).stdout

    def test_a_title_stays_as_typed(self):
        model = self.write(MODEL)
        self.assertIn(AWKWARD, self.rxnrun(model).stdout)
        self.assertEqual(json.loads(self.rxnrun(model, "--json").stdout)["title"], AWKWARD)
        for kind in ("time", "phase", "contours", "network"):
            for name in ("p.svg", "p.pdf", "p.png"):
                self.rxnrun("plot", model, "--kind", kind, "-o", name)
            self.assertIn(AWKWARD, "".join(ElementTree.parse(self.folder / "p.svg").getroot().itertext()))
            self.assertIn(AWKWARD, self.text_of("p.pdf"))
            self.assertEqual((self.folder / "p.png").read_bytes()[:4], b"\x89PNG")
        self.rxnrun("convert", model, "-o", "m.xml")
        self.assertEqual(ElementTree.parse(self.folder / "m.xml").find("{*}model").get("name"), AWKWARD)

    def test_latex_compiles(self):
        models = [self.write(MODEL), *ROOT.glob("examples/*.rxn")]
        body = "\n\n".join(self.rxnrun("equations", model, "--latex").stdout for model in models)
        self.assertIn(r"\underbrace", body)
        self.write(r"\documentclass{article}\usepackage{amsmath}\begin{document} " + body + r"\end{document}", "a.tex")
        self.execute(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"])
        self.assertIn("<b>50% & $x", self.text_of("a.pdf"))

    def test_written_sbml_is_consistent(self):
        for model in ROOT.glob("examples/*.rxn"):
            with self.subTest(model.stem):
                self.rxnrun("convert", model, "-o", "m.xml")
                self.execute([Path(PROGRAM).with_name("rxn_check_sbml"), "m.xml"])

    def test_a_column_name_with_a_comma_is_one_column(self):
        table = columns(self.rxnrun("simulate", example("logistic"), "--select", "min(N, 3)", "--points", 2).stdout)
        self.assertEqual(table["min(N, 3)"][-1], 3)

    def test_pictures_of_scans_bifurcations_and_random_runs(self):
        model = example("epidemic")
        for words, label in [(["scan", model, "gamma=0.5:2:5"], "γ"), (["scan", model, "gamma=1:2:4", "I=1:9:3"], "γ"),
                             (["bifurcation", example("brusselator"), "B=1:3"], "Hopf"),
                             (["plot", model, "--stochastic", "--seed", 1, "--runs", 20], "random")]:
            self.rxnrun(*words, "-o", "p.svg")
            self.assertIn(label, "".join(ElementTree.parse(self.folder / "p.svg").getroot().itertext()))
