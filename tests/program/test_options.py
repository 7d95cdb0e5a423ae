"""What all commands share: their options, and an output that spares the model's files."""
from program import ProgramTest, columns
from server import Server

MODEL = 'use "parts.rxn"\nX -f(k)-> 0; k = 1; X = 1\n'
COMMANDS = ["report", "equations", "simulate", "plot", "reactions", "scan k=1:2:2", "bifurcation k=1:2", "convert",
            "check", "check --fix", "scale"]
SHARED = "--set X=2 --to 3 --rtol 1e-6 --atol 1e-9 --method bdf --max-step 1 --threads 1 --effort 2".split()
SBML = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2" comp:required="true"
      xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1">{}</sbml>"""


class SharedOptions(ProgramTest):
    def setUp(self):
        super().setUp()
        self.model = self.write(MODEL)
        self.parts = self.write("f(x) := 2*x\n", "parts.rxn")

    def command(self, line, *more, **options):
        name, *own = line.split()
        return self.rxnrun(name, self.model, *own, *more, **options)

    def test_every_command_takes_them(self):
        for line in COMMANDS:
            with self.subTest(line):
                self.command(line, *SHARED)

    def test_the_longest_step_and_the_method_reach_the_run(self):
        stiff = self.write("x' = -1e12*(x - 1); simulate to 1", "stiff.rxn")
        self.assert_near(columns(self.rxnrun("simulate", stiff, "--method", "bdf").stdout)["x"][-1], 1)
        self.assertIn("larger --max-step", self.command("simulate --to 1 --max-step 1e-12", status=3).stderr)
        self.assertIn("billion steps", self.command("scan k=1:2:2 --to 1 --max-step 1e-12", status=2).stderr)
        self.assertIn("auto, rk45 or bdf", self.command("simulate --method euler", status=2).stderr)

    def test_a_written_model_gets_the_end_time(self):
        for line in ("convert", "reactions"):
            self.assertIn("simulate to 3\n", self.command(line, *SHARED).stdout)
            self.command(line, "--to", "-1", status=2)

    def test_the_live_page_starts_from_them(self):
        server = Server(self.start("serve", self.model, "--no-browser", *SHARED))
        view = server.view(MODEL)
        self.assertEqual(view["end"], 3)
        self.assertEqual({each["name"]: each["value"] for each in view["controls"]}, {"k": 1, "X": 2})
        self.assertIn("--set", server.view("Y' = 1")["diagnostics"][0]["message"])

    def test_no_file_of_the_model_is_overwritten(self):
        for target in (self.model, self.parts):
            before = target.read_text()
            for line in COMMANDS:
                ending = ".svg" if line == "plot" else ".rxn" if line in ("convert", "reactions", "scale") else ".out"
                link = self.folder / f"link{ending}"
                for make in (link.symlink_to, link.hardlink_to):
                    make(target)
                    with self.subTest(line, target=target.name):
                        self.assertIn("overwrite", self.command(line, "-o", link, status=2).stderr)
                    link.unlink()
            self.command("convert", "-o", f"absent/../{target.name}", status=2)
            self.assertEqual(target.read_text(), before)
        with self.model.open() as piped:
            self.rxnrun("check", "-", "--fix", "-o", self.model, stdin=piped, status=2)

    def test_nor_is_one_that_a_faulty_use_may_mean(self):
        before = self.parts.read_text()
        for use in ("use parts.rxn", 'use "parts"'):
            faulty = self.write(f"{use}\nx' = 2x\n", "faulty.rxn")
            self.assertIn("left as it was", self.rxnrun("check", faulty, "--fix", "-o", self.parts, status=1).stderr)
            self.assertEqual(self.parts.read_text(), before)
        self.rxnrun("check", faulty, "--fix", "-o", "new.rxn", status=1)
        self.assertIn("2*x", (self.folder / "new.rxn").read_text())

    def test_nor_is_a_submodel(self):
        self.command("convert", "-o", "far.xml")
        far = (self.folder / "far.xml").read_text()
        top = self.write(SBML.format(
            '<model id="top"><comp:listOfSubmodels><comp:submodel comp:id="A" comp:modelRef="far"/>'
            '</comp:listOfSubmodels></model><comp:listOfExternalModelDefinitions>'
            '<comp:externalModelDefinition comp:id="far" comp:source="far.xml"/>'
            '</comp:listOfExternalModelDefinitions>'), "top.xml")
        self.assertIn("overwrite", self.rxnrun("convert", top, "-o", "far.xml", status=2).stderr)
        self.assertEqual((self.folder / "far.xml").read_text(), far)

    def test_a_model_may_have_a_commands_name(self):
        self.write(MODEL, "check")
        report = self.rxnrun(self.model, "--json").stdout
        for words in (["check"], ["./check"], ["report", "check"]):
            self.assertEqual(self.rxnrun(*words, "--json").stdout, report)
        self.assertEqual(self.rxnrun("check", "check").stdout, "")
