"""The package in Jupyter, and the manual's Python."""
import doctest
import inspect
import os
import re

import nbclient
import nbformat
import rxnrun
from package import DECAY, HAS_PAGE, SHARE, PackageTest


class Notebooks(PackageTest):
    def outputs(self, notebook, **options):
        os.environ.pop("MPLBACKEND")
        self.addCleanup(os.environ.update, MPLBACKEND="Agg")
        nbclient.NotebookClient(notebook, timeout=300, kernel_name="python3", **options).execute()
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def test_the_lesson_runs_and_shows_each_thing(self):
        outputs = self.outputs(nbformat.read(SHARE / "rxnrun/rabbits_foxes.ipynb", 4))
        self.assertEqual([output for output in outputs if output.get("name") == "stderr"], [])

        def shown(kind):
            return "".join(output.get("data", {}).get(kind, "") for output in outputs)

        self.assertIn(r"R &\xrightarrow{\;a\;} 2R", shown("text/latex"))
        self.assertIn(r"\frac{\mathrm{d}F}{\mathrm{d}t} &= c\,F\,R - d\,F", shown("text/latex"))
        self.assertEqual(shown("image/svg+xml").count("<svg"), 3)
        self.assertTrue(shown("image/png"))
        self.assertIn("&lt;h2&gt;Equilibria", shown("text/html"))
        self.assertEqual('title="The live page"' in shown("text/html"), HAS_PAGE)
        # What its prose says: the mean of R is d/c whatever a is, and foxes need K > d/c.
        self.assertEqual(re.findall(r"(?m)^\d +[\d.]+ +([\d.]+) +[\d.]+ +0", shown("text/plain")), ["6.7"] * 5)
        self.assertRegex(shown("text/plain"), r"K = (d/c = )?6\.66+7")

    def test_a_cell_takes_the_options_of_the_command_line(self):
        cells = ["%load_ext rxnrun", f"%%rxn\n{DECAY}",
                 f"%%rxn simulate --set k=2 --set X=3 --to=2 --as decay\n{DECAY}",
                 "print(round(_['X'][-1], 6), decay.parameters)", "%%rxn\nA -> B", f"%%rxn simulat\n{DECAY}",
                 "%%rxn check --fix --as mended\ndN/dt = r N; r = 1", "mended.species"]
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        report, _, printed, wrong, misspelt, mended, species = self.outputs(notebook, allow_errors=True)
        self.assertIn("stable node", report["data"]["text/plain"])
        self.assertEqual(printed["text"], "0.054947 {'k': 2.0}\n")  # 3·exp(−4)
        self.assertEqual(wrong["traceback"][:3], ["ModelError: cell.rxn:2:3: error: this arrow has no rate",
                                                  "   2 | A -> B", "     |   ^^"])
        self.assertIn("simulate", misspelt["evalue"])
        self.assertIn("r*N", mended["data"]["text/plain"])
        self.assertEqual(species["data"]["text/plain"], "['N']")

    def test_a_cell_warns_each_time(self):
        cells = ["import rxnrun", *[f"%%rxn model\n{DECAY}; unused = 1"] * 2]
        outputs = self.outputs(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))))
        self.assertEqual([output["text"][:11] for output in outputs if "text" in output], ["cell.rxn:2:"] * 2)

    def test_users_text_stays_text(self):
        model = rxnrun.Model('title "</iframe><script>"; k_on_1 = 1; Ж -k_on_1-> 0; Ж = 1')
        self.assertIn(r"k_{\mathit{on\_1}}", model._repr_latex_())
        for shown in (model.report()._repr_html_(), model.bifurcation("k_on_1=1:2")._repr_html_()):
            self.assertNotIn("<script", shown)

    def test_a_large_model_is_typeset_in_part(self):
        model = rxnrun.Model("".join(f"X{i} -1-> X{i + 1}\n" for i in range(1000)) + "X0 = 1")
        self.assertIn("and 980 more reactions", model._repr_latex_())


class Manual(PackageTest):
    def test_its_python_runs(self):
        pages = [text for page in (SHARE / "doc").rglob("*.md") if "import rxnrun" in (text := page.read_text("utf-8"))]
        self.assertEqual(len(pages), 2)
        for text in pages:
            blocks = re.findall(r"(?ms)^```python\n(.*?)^```", text)
            self.assertEqual(self.script("\n".join(blocks)).stderr, "")
        self.assertEqual(doctest.testmod(rxnrun), (0, 4))

    def test_all_that_is_public_is_described(self):
        for name in set(rxnrun.__all__) - {"Series", "__version__"}:
            thing = getattr(rxnrun, name)
            self.assertTrue(thing.__doc__, name)
            for part, member in vars(thing).items():
                if not part.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)):
                    self.assertTrue(member.__doc__, f"{name}.{part}")

    def test_the_notices_travel_with_it(self):
        notices = {path.name for path in (SHARE / "doc/notices").iterdir()}
        self.assertLessEqual({"libcli11-dev", "libxsimd-dev", "nlohmann-json3-dev", "tao-pegtl-dev", "libeigen3-dev",
                              "libsbml5-dev", "libsuitesparse-dev", "LGPL-2.1", "MPL-2.0"}, notices)
        self.assertRegex((SHARE / "doc/NOTICE").read_text(), "KLU.*libSBML +LGPL")
        for copy in SHARE.parents[1].glob("rxnrun.libs/*"):
            index = (SHARE / "doc/notices/INDEX").read_text()
            notice = re.search(re.escape(copy.name) + r": the notice is (\S+),", index)[1]
            self.assertTrue((SHARE / "doc/notices" / notice).exists(), notice)
