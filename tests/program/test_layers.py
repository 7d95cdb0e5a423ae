"""Each folder includes what its CMakeLists.txt names, and keeps to its layer."""
import graphlib
import re
import unittest

from program import ROOT

# A folder may use its own layer and those before it.
LAYERS = ["stdlib", "examples", "lang", "runtime/numerics", "runtime/analysis", "runtime/output", "runtime/engine",
          "runtime/fronts"]
# How each third-party library's headers begin.
LIBRARIES = {"tao/": "pegtl", "utf8proc": "utf8proc", "flint/": "flint", "arb": "flint", "acb": "flint",
             "yaml.h": "yaml", "zlib.h": "zlib",
             "boost/": "odeint",
             "cvode/": "cvode", "sun": "cvode", "klu": "klu", "Eigen/": "eigen", "xsimd/": "xsimd", "CLI/": "cli11",
             "nlohmann/": "json", "sbml/": "sbml", "pango/": "pango", "cairo": "pango", "httplib": "httplib"}
FOLDERS = [path.parent for layer in LAYERS for path in sorted((ROOT / layer).rglob("CMakeLists.txt"))
           if "rxn_library(" in path.read_text()]


def sources(folder):
    return {path: path.read_text() for path in folder.rglob("*.[ch]pp")}


def declared_uses(folder):
    lists = " ".join(re.findall(r"USES ([\w\s]*)", (folder / "CMakeLists.txt").read_text()))
    return set(re.findall(r"rxn_(\w+)", lists))


def included_folders(folder):
    paths = {ROOT / name for text in sources(folder).values() for name in re.findall(r'#include "(.*)"', text)}
    return {other for other in FOLDERS if other != folder and any(other in path.parents for path in paths)}


def layer_of(folder):
    return next(i for i, layer in enumerate(LAYERS) if folder.is_relative_to(ROOT / layer))


class Layers(unittest.TestCase):
    def assert_never(self, pattern, folders):
        self.assertTrue(folders)
        for folder in folders:
            for path, text in sources(folder).items():
                self.assertEqual(re.findall(pattern, text), [], path)

    def test_a_folder_names_exactly_the_folders_that_it_includes(self):
        for folder in FOLDERS:
            self.assertEqual({other.name for other in included_folders(folder)}, declared_uses(folder), folder)

    def test_a_folder_names_the_libraries_that_it_includes(self):
        for folder in FOLDERS:
            headers = [name for text in sources(folder).values() for name in re.findall(r"#include <(.*)>", text)]
            included = {name for start, name in LIBRARIES.items() if any(each.startswith(start) for each in headers)}
            named = set(re.findall(r"dep::(\w+)", (folder / "CMakeLists.txt").read_text()))
            self.assertLessEqual(included, named, folder)

    def test_nothing_uses_a_higher_layer_or_goes_round_in_a_circle(self):
        graphlib.TopologicalSorter({folder: included_folders(folder) for folder in FOLDERS}).prepare()
        for folder in FOLDERS:
            self.assertEqual([other for other in included_folders(folder) if layer_of(other) > layer_of(folder)], [])

    def test_fronts_only_translate(self):
        for folder in (ROOT / "runtime/fronts").iterdir():
            engine = LAYERS.index("runtime/engine")
            lower = {other.name for other in included_folders(folder) if layer_of(other) < engine}
            self.assertLessEqual(lower, {"stdlib", "support", "report"}, folder)

    def test_output_runs_nothing(self):
        self.assert_never(r"\b(?:Kernel|Rates|Recorder|Observer|dense::)", [ROOT / "runtime/output"])

    def test_only_the_command_line_names_its_flags(self):
        others = [folder for folder in FOLDERS if folder.name != "cli"]
        self.assert_never(r"""(?:"|[a-z,;.] |<code>)--[a-z]{2,}[^\n]*"|['>]rxnrun [a-z]+""", others)

    def test_one_file_has_what_only_linux_has(self):
        for folder in FOLDERS:
            for path, text in sources(folder).items():
                found = re.findall(r"/proc/|<(?:malloc|sched|alloca|linux/\w+)\.h>|__linux__|__GLIBC__|xdg-open", text)
                self.assertEqual(bool(found), path == ROOT / "lang/support/platform.cpp", path)

    def test_the_manual_lists_every_folder(self):
        table = (ROOT / "docs/architecture.md").read_text()
        for folder in FOLDERS[2:]:
            self.assertIn(f"| `{folder.name}` |", table)
