"""Runs rxnrun as a user would, in a folder of the test's own."""
import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["RXNRUN"]
ROOT = Path(__file__).resolve().parents[2]
SANITIZERS = os.environ.get("RXN_SANITIZE")
IS_SANITIZED = bool(SANITIZERS)
ENVIRONMENT = os.environ | {
    "LC_ALL": "C.UTF-8",
    "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}",
    # FLINT, fontconfig and libSBML keep caches until the process ends.
    "ASAN_OPTIONS": "detect_leaks=0:exitcode=70",
}


def example(name):
    return ROOT / "examples" / f"{name}.rxn"


def chain(length):
    return "".join(f"X{i} -k-> X{i + 1}\n" for i in range(length)) + "k = 1; X0 = 100; simulate to 10"


def columns(text):
    header, *rows = csv.reader(text.splitlines())
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(header)}


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, text, name="model.rxn"):
        path = self.folder / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def execute(self, words, status=0, env=None, timeout=600, **options):
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, cwd=self.folder,
                              env=ENVIRONMENT | (env or {}), timeout=timeout, **options)
        self.assertEqual(done.returncode, status, f"{words}\n{done.stderr}")
        return done

    def rxnrun(self, *words, **options):
        return self.execute([PROGRAM, *words], **options)

    def shell(self, script, **options):
        return self.execute(["bash", "-ec", script], **options)

    def start(self, *words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT} | options
        process = self.enterContext(subprocess.Popen([PROGRAM, *map(str, words)], cwd=self.folder, **options))
        self.addCleanup(process.kill)
        return process

    def assert_near(self, found, expected, relative=1e-8, absolute=1e-12):
        self.assertAlmostEqual(found, expected, delta=absolute + relative * abs(expected))
