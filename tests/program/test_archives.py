"""Zip and COMBINE archives, and what SBML keeps on its way to SBML."""
import math
import zipfile

from program import ROOT, ProgramTest, columns

DECAY = (ROOT / "tests/cases/files/optional_package.xml").read_text()
FASTER = DECAY.replace("<ci>k</ci>", "<ci>k</ci><cn>2</cn>")


def sedml(source, changes=""):
    return f"""<?xml version="1.0"?><sedML xmlns="http://sed-ml.org/">
<listOfSimulations><!-- <uniformTimeCourse id="s" outputEndTime="99"/> -->
<uniformTimeCourse id="other" initialTime="0" outputEndTime="7"/>
<uniformTimeCourse id="s" initialTime="0" outputStartTime="1" outputEndTime='3'/></listOfSimulations>
<listOfModels><model id="m" source="{source}">{changes}</model></listOfModels>
<listOfTasks><task id="a" modelReference="m" simulationReference="s"/></listOfTasks></sedML>"""


class Archives(ProgramTest):
    def pack(self, files, name="study.omex", method=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(self.folder / name, "w", method) as archive:
            for path, text in files.items():
                archive.writestr(path, text)
        return name

    def assert_ends(self, model, time, amount, *words):
        done = self.rxnrun("simulate", model, "--points", 2, *words)
        self.assertEqual(columns(done.stdout)["time"][-1], time)
        self.assert_near(columns(done.stdout)["A"][-1], amount)
        return done.stderr

    def test_the_only_model_of_any_kind(self):
        for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            for path, text in [("a/m.xml", DECAY), ("m.rxn", "A -1-> 0; A = 100")]:
                name = self.pack({path: text, "__MACOSX/._m.xml": "<sbml", "read me.txt": ""}, "a.zip", method)
                self.assert_ends(name, 1, 100 / math.e, "--to", 1)

    def test_the_sedml_chooses_the_model_and_the_end(self):
        name = self.pack({"a.xml": DECAY, "my models/b.xml": FASTER, "runs/r.sedml": sedml("../my%20models/b.xml")})
        self.assertEqual(self.assert_ends(name, 3, 100 * math.exp(-6)), "")
        self.assert_ends(name + "/a.xml", 1, 100 / math.e, "--to", 1)
        self.rxnrun("convert", name, "-o", "out.xml")
        self.assert_ends("out.xml", 3, 100 * math.exp(-6))

    def test_the_manifest_chooses_the_model(self):
        manifest = '<omexManifest><content location="./b.xml" format="sbml" master="true"/></omexManifest>'
        name = self.pack({"a.xml": DECAY, "b.xml": FASTER, "manifest.xml": manifest})
        self.assert_ends(name, 1, 100 * math.exp(-2), "--to", 1)

    def test_changes_that_are_not_applied_are_mentioned(self):
        name = self.pack({"a.xml": DECAY, "r.sedml": sedml("urn:miriam:x", '<changeAttribute newValue="2"/>')})
        self.assertIn("not applied", self.assert_ends(name, 3, 100 * math.exp(-3)))

    def test_refusals(self):
        for files, message in [({"a.xml": DECAY, "b.xml": FASTER}, "name one, as in study.omex/a.xml"),
                               ({"a.cellml": ""}, "with no model in it"),
                               ({"a.rxn": " " * (65 << 20)}, "limit of 64 MB"),
                               ({str(i): "" for i in range(10_001)}, "limit of 10000 files")]:
            self.assertIn(message, self.rxnrun(self.pack(files), status=1).stderr)
        other_method = self.pack({"a.xml": DECAY}, "b.zip", zipfile.ZIP_BZIP2)
        self.assertIn("not supported", self.rxnrun(other_method, status=1).stderr)
        whole = (self.folder / self.pack({"a.xml": DECAY}, method=zipfile.ZIP_STORED)).read_bytes()
        self.assertIn("damaged", self.rxnrun(self.write(whole.replace(b"100", b"101"), "a.zip"), status=1).stderr)
        self.assertIn("holds no 'c.xml'", self.rxnrun("study.omex/c.xml", status=1).stderr)


class Revision(ProgramTest):
    def test_units_notes_and_annotations_are_kept(self):
        kept = ('<notes><p xmlns="http://www.w3.org/1999/xhtml">From table 2</p></notes>'
                '<annotation><mine xmlns="urn:mine" code="xyz"/></annotation><listOfUnitDefinitions>'
                '<unitDefinition id="hourly"><listOfUnits>'
                '<unit kind="second" exponent="-1" scale="0" multiplier="3600"/>'
                "</listOfUnits></unitDefinition></listOfUnitDefinitions><listOfCompartments>")
        text = DECAY.replace("<listOfCompartments>", kept).replace('id="k"', 'id="k" units="hourly"')
        model = self.write(text, "a.xml")
        self.rxnrun("convert", model, "--set", "k=2", "--set", "A=5*k", "--to", 3, "-o", "b.xml")
        for part in ("From table 2", 'code="xyz"', 'multiplier="3600"', 'units="hourly"'):
            self.assertIn(part, (self.folder / "b.xml").read_text())
        self.assert_near(columns(self.rxnrun("simulate", "b.xml").stdout)["A"][-1], 10 * math.exp(-6))
