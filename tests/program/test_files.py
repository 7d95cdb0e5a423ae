"""Reading files however they were saved, and replacing them whole or not at all."""
import resource
import signal
import subprocess
import unicodedata
import unittest

from program import ENVIRONMENT, IS_SANITIZED, PROGRAM, ProgramTest, example

MODEL = 'title "Café"\nprésa -µ-> 2présa\nprésa -0.5-> 0\nµ = 1 - 0.25\nprésa = 3\nsimulate to 2\n'
ENDLESS = ["simulate", example("rabbits_foxes"), "--to", "1e7", "--points", "1e8"]


class Reading(ProgramTest):
    def test_every_way_of_saving_gives_the_same_report(self):
        clean = self.rxnrun(self.write(MODEL)).stdout
        self.assertIn("Café", clean)
        forms = [MODEL.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
        forms += [MODEL.replace(*pair) for pair in [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u00a0"),
                                                    ("1 - ", "1 − "), ("->", "→"), ('"Café"', "“Café”"),
                                                    ("µ =", "μ =")]]
        for form in [*forms, MODEL.rstrip(), unicodedata.normalize("NFD", MODEL)]:
            with self.subTest(form):
                self.assertEqual(self.rxnrun(self.write(form)).stdout, clean)

    def test_what_cannot_be_read_is_named(self):
        self.write('use "b.rxn"', "a.rxn")
        self.write('use "a.rxn"', "b.rxn")
        for name, cause in [("absent.rxn", "absent.rxn"), (".", "folder"), ("a.rxn", "b.rxn:1")]:
            self.assertIn(cause, self.rxnrun("report", name, status=1).stderr)


class Writing(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output = self.write("old", "out.txt")

    def assert_untouched(self):
        self.assertEqual(self.output.read_text(), "old")
        self.assertEqual(list(self.folder.iterdir()), [self.output])

    def test_a_write_that_finds_no_room(self):
        done = self.rxnrun("simulate", example("logistic"), "-o", self.output, status=1,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertIn("out.txt", done.stderr)
        self.assert_untouched()

    def test_a_full_disk_behind_standard_output(self):
        self.assertIn("No space left", self.shell(f"rxnrun {example('logistic')} >/dev/full", status=1).stderr)

    def test_a_folder_that_is_not_there(self):
        self.assertIn("no/out.txt", self.rxnrun("simulate", example("logistic"), "-o", "no/out.txt", status=1).stderr)

    def test_a_signal_in_mid_write(self):
        # Many times and with no pause, so that some signals come just as the unfinished file appears.
        for number in [signal.SIGINT, signal.SIGTERM] * 10 + [signal.SIGKILL]:
            process = self.start(*ENDLESS, "-o", self.output)
            while process.poll() is None and len(list(self.folder.iterdir())) == 1:
                pass
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            self.assertEqual(self.output.read_text(), "old")
            if number != signal.SIGKILL:
                self.assert_untouched()

    def test_a_closed_pipe_ends_the_run_in_silence(self):
        process = self.start(*ENDLESS)
        self.assertEqual(process.stdout.readline(), b"time,R,F,D\n")
        process.stdout.close()
        self.assertEqual(process.stderr.read(), b"")
        self.assertIn(process.wait(), (0, -signal.SIGPIPE))

    @unittest.skipIf(IS_SANITIZED, "sanitizers reserve terabytes of addresses")
    def test_exhausted_memory(self):
        chain = "".join(f"X{i} + X{i + 1} -1-> X{i + 2}\n" for i in range(200_000))
        done = subprocess.run([PROGRAM, "equations", "-", "-o", self.output], input=chain, text=True, env=ENVIRONMENT,
                              capture_output=True,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (120 << 20, 120 << 20)))
        self.assertEqual(done.returncode, 3)
        self.assertIn("memory", done.stderr)
        self.assert_untouched()
