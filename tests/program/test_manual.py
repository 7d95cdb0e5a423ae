"""The manual against the program and the tree."""
import os
import re
import sys
from pathlib import Path

from program import PROGRAM, ROOT, SANITIZERS, ProgramTest

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


class Manual(ProgramTest):
    def test_every_block_runs(self):
        for page in PAGES:
            for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text()):
                if language == "python" and "import rxnrun" in page.read_text():
                    continue  # tests/python runs these.
                with self.subTest(page=page.name, block=block[:60]):
                    getattr(self, f"run_{language}")(block)

    def run_rxn(self, block):
        name = re.match(r"# (\w+\.rxn)\n", block)
        model = self.write(block, name[1] if name else "block.rxn")
        if not block.partition("\n")[2].startswith("module"):
            self.assertEqual(self.rxnrun(model).stderr, "")

    def run_sh(self, block):
        self.shell("set -o pipefail\n" + block)

    def run_python(self, block):
        self.execute([sys.executable, "-c", block])

    def run_c(self, block):
        library = Path(PROGRAM).parent
        source = self.write(block, "block.c")
        compiler = [os.environ["CXX"], f"-fsanitize={SANITIZERS}", "-x", "c"] if SANITIZERS else ["cc"]
        self.execute([*compiler, "-Wall", "-Werror", f"-I{ROOT}/runtime/fronts/c", source, f"-L{library}", "-lrxnrun",
                      f"-Wl,-rpath,{library}", "-o", "block"])
        self.assertIn(re.search(r"Prints (.*) \*/", block)[1], self.execute(["./block"]).stdout)

    def run_console(self, block):
        for command, quoted in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", block):
            output = self.shell(command).stdout
            for passage in quoted.split("...\n"):
                self.assertIn(passage, output)

    def test_every_link_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\(([^)# ]*)#?([^) ]*)\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                if anchor:
                    headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", each).replace(" ", "-").lower() for each in headings])

    def test_every_piece_of_the_library_is_listed(self):
        listed = (ROOT / "docs/library.md").read_text()
        for path in ROOT.glob("stdlib/*.rxn"):
            for signature in re.findall(r"(?m)^(?:module )?(\w+\([^)]*\)) (?:\{|:=)", path.read_text()):
                self.assertIn(signature, listed)
