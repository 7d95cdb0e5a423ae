"""What the live page's server refuses, and what it survives."""
import json

from program import ROOT, ProgramTest
from server import Server

MODEL = "X -k-> 0; k = 1; X = 1\n"


class Refusals(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "lesson").mkdir()
        self.model = self.write(MODEL, "lesson/model.rxn")
        self.server = Server(self.start("serve", self.model, "--no-browser"))

    def test_strangers(self):
        self.assertEqual(self.server.request("file")[0], 200)
        for options in [{"prefix": "/"}, {"prefix": f"/{'0' * 32}/"}, {"headers": {"Host": "other.invalid"}},
                        {"headers": {"Origin": "http://other.invalid"}}]:
            self.assertEqual(self.server.request("file", **options)[0], 403)

    def test_files_outside_the_folder(self):
        outside = self.write("f(x) := 2*x", "outside.rxn")
        self.write("f(x) := 2*x", "lesson/inside.rxn")
        (self.folder / "lesson/link.rxn").symlink_to(outside)
        self.assertFalse(self.server.view(f'use "inside.rxn"\n{MODEL}').get("errors"))
        for name in ("../outside.rxn", outside, "link.rxn"):
            self.assertIn("model's own folder", json.dumps(self.server.view(f'use "{name}"\n{MODEL}')))

    def test_too_large_and_too_long(self):
        self.assertEqual(self.server.request("view", {"text": "#" * (3 << 20)})[0], 413)
        self.assertIn("limit of 10 seconds", json.dumps(self.server.view("x' = y; y' = -x; x = 1; simulate to 1e12")))
        self.assertIn("blows up", json.dumps(self.server.view("2X -1-> 3X; X = 1; simulate to 2")))

    def test_saving_never_overwrites_a_change_made_elsewhere(self):
        version = json.loads(self.server.request("file")[1])["version"]
        self.model.write_text("# theirs")
        self.assertIsNone(json.loads(self.server.request("save", {"text": "# mine", "version": version})[1])["version"])
        self.assertEqual(self.model.read_text(), "# theirs")

    def test_a_port_in_use(self):
        self.assertIn("in use", self.rxnrun("serve", "--port", self.server.parts.port, status=1).stderr)


class Views(ProgramTest):
    def setUp(self):
        super().setUp()
        self.server = Server(self.start("serve", "--no-browser"))

    def test_every_example_runs_at_random(self):
        for path in ROOT.glob("examples/*.rxn"):
            with self.subTest(path.stem):
                picture = self.server.view(path.read_text(), seed=1, end=0.5)["pictures"]["time"]
                if path.stem == "hutchinson":
                    self.assertIn("delay", picture["problem"])
                    continue
                self.assertEqual(picture["problem"], "")
                self.assertIn("random run", picture["svg"])

    def test_a_double_arrow_shows_its_rate(self):
        self.assertIn("Vmax", self.server.view("S =(Vmax*S/(1 + S))=> P; Vmax = 1; S = 1")["sections"]["reactions"])
