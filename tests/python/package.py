"""Uses the installed package as a user would, in a folder of the test's own. Nothing here needs the checkout."""
import os
import subprocess
import sys
import tempfile
import textwrap
import unittest
import warnings
from pathlib import Path

import rxnrun

os.environ["MPLBACKEND"] = "Agg"
SHARE = Path(rxnrun.__file__).parent / "share"
HAS_PAGE = (SHARE / "rxnrun/rxnrun.html").exists()
LOTKA = "R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = 1; R = 2; F = 1; simulate to 10"
DECAY = "X -k-> 0; k = 1; X = 1; simulate to 1"


class PackageTest(unittest.TestCase):
    def setUp(self):
        folder, caught = tempfile.TemporaryDirectory(), warnings.catch_warnings()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        caught.__enter__()
        self.addCleanup(caught.__exit__, None, None, None)
        for category in (rxnrun.ModelWarning, rxnrun.RunWarning):
            warnings.simplefilter("error", category)

    def write(self, text, name="model.rxn"):
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    def execute(self, *words, status=0, **options):
        done = subprocess.run([sys.executable, *words], capture_output=True, encoding="utf-8", timeout=300, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def command(self, line, **options):
        return self.execute("-m", "rxnrun", *line.split(), env=os.environ | {"LC_ALL": "C.UTF-8"}, **options)

    def script(self, text, **options):
        return self.execute("-c", "import rxnrun\n" + textwrap.dedent(text), **options)
