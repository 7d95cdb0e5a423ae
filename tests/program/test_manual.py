"""The manual against the program and the tree."""
import re
import sys

from program import ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


class Manual(ProgramTest):
    def test_every_block_runs(self):
        for page in PAGES:
            for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text()):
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

    def run_console(self, block):
        for command, quoted in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", block):
            output = self.shell(command).stdout
            for passage in quoted.split("...\n"):
                self.assertIn(passage, output)

    def test_every_link_leads_to_a_file(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_every_piece_of_the_library_is_listed(self):
        listed = (ROOT / "docs/library.md").read_text()
        for path in ROOT.glob("stdlib/*.rxn"):
            for signature in re.findall(r"(?m)^(?:module )?(\w+\([^)]*\)) (?:\{|:=)", path.read_text()):
                self.assertIn(signature, listed)

    def test_each_folder_includes_only_what_it_uses(self):
        lists = [*ROOT.glob("lang/*/CMakeLists.txt"), *ROOT.glob("runtime/*/CMakeLists.txt")]
        uses = {path.parent.name: re.findall(r"rxn_(\w+)", " ".join(re.findall(r"USES ([\w\s]*)", path.read_text())))
                for path in lists}

        def reach(name):
            return {name}.union(*map(reach, uses.get(name, [])))

        for folder in (path.parent for path in lists):
            for source in folder.rglob("*.?pp"):
                included = re.findall(r'#include "(?:lang|runtime)/(\w+)/', source.read_text())
                self.assertLessEqual(set(included), reach(folder.name), source)
