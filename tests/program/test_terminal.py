"""What the command line accepts, and what a terminal is shown."""
import contextlib
import json
import os
import pty
import re

from program import ENVIRONMENT, ROOT, ProgramTest, example

FOXES = example("rabbits_foxes")
BRAILLE = "[\u2801-\u28ff]"


class Terminal(ProgramTest):
    def on_terminal(self, *words, **variables):
        screen, line = pty.openpty()
        self.addCleanup(os.close, screen)
        environment = {name: value for name, value in ENVIRONMENT.items() if name != "NO_COLOR"}
        self.start(*words, stdout=line, stderr=line, env=environment | {"TERM": "xterm"} | variables)
        os.close(line)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
        return shown.decode()

    def test_colour_and_plots_are_for_terminals_only(self):
        shown = self.on_terminal(FOXES)
        self.assertIn("\x1b[", shown)
        self.assertRegex(shown, BRAILLE)
        self.assertNotRegex(self.rxnrun(FOXES).stdout, "\x1b|" + BRAILLE)

    def test_no_color(self):
        self.assertNotRegex(self.on_terminal(FOXES, NO_COLOR="1"), "\x1b\\[[0-9;]*m")

    def test_ascii_outside_utf8(self):
        shown = self.on_terminal(FOXES, LC_ALL="C")
        self.assertIn("a*R - b*F*R", shown)
        self.assertTrue(shown.isascii())

    def test_control_characters_are_never_raw(self):
        self.assertNotIn("\x1b", self.rxnrun("-", input="A -1-> \x1b[2J B", status=1).stderr)


class CommandLine(ProgramTest):
    def test_mistakes_are_named_before_any_work(self):
        for words, status, cause in [
            ("simulat M", 2, "simulate"), ("M --jsn", 2, "--json"), ("M --set z=1", 2, "z"), ("M --to -1", 2, "--to"),
            ("scan M z=1:2:3", 2, "z"), ("scan M a=2:1:3", 2, "a=2:1:3"), ("scan M a=1:2:3 --shard 3/2", 2, "shard"),
            ("bifurcation M a=1:1", 2, "a=1:1"), ("plot M -o x.gif", 2, "png"), ("examples rabits_foxes", 2, "rabbits"),
            ("scan M a=1:2:200000 b=1:2:200000", 1, "limit"), ("simulate M --points 2e9", 2, "--points"),
            ("simulate M --stochastic --runs 2e9", 2, "--runs"),
            ("simulate M --stochastic --runs 2 --points 1e6", 1, "limit"),
            ("simulate M --stochastic --set R=0.5", 1, "whole"),
            ("plot M --kind section --section R", 2, "level"), ("plot M --kind section --section Q=1", 2, "'Q'"),
            ("plot M --kind 3d --view 30", 2, "--view"), ("bifurcation M a=1:2 a=2:3", 2, "two ranges"),
        ]:
            with self.subTest(words):
                done = self.rxnrun(*[FOXES if word == "M" else word for word in words.split()], status=status)
                self.assertIn(cause, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_a_chosen_seed_is_printed_and_repeats_the_run(self):
        first = self.rxnrun("simulate", example("epidemic"), "--stochastic")
        seed = re.search(r"--seed (\d+)", first.stderr)[1]
        self.assertEqual(self.rxnrun("simulate", example("epidemic"), "--stochastic", "--seed", seed).stdout,
                         first.stdout)

    def test_every_example_is_listed_and_runs_without_a_warning(self):
        listed = self.rxnrun("examples").stdout
        for path in ROOT.glob("examples/*.rxn"):
            self.assertIn(path.stem, listed)
            self.assertEqual(self.rxnrun("-", input=self.rxnrun("examples", path.stem).stdout).stderr, "")

    def test_every_command_and_option_is_in_the_manual(self):
        manual = (ROOT / "docs/commands.md").read_text()
        for command in re.findall(r"(?m)^  ([a-z]+)  ", self.rxnrun("--help").stdout):
            self.assertIn(f".B {command}\n", (ROOT / "runtime/packaging/rxnrun.1").read_text())
            for word in [command, *re.findall(r"--[a-z-]+", self.rxnrun(command, "--help").stdout)]:
                self.assertIn(word, manual)

    def test_completion(self):
        for before, word, expected in [("", "bif", "bifurcation"), ("scan", "--sh", "--shard"),
                                       ("examples", "oreg", "oregonator")]:
            script = f"""source {ROOT}/runtime/packaging/completion.bash; COMP_WORDS=(rxnrun {before} {word})
                         COMP_CWORD={2 if before else 1}; _rxnrun rxnrun {word} '{before}'; echo "${{COMPREPLY[@]}}" """
            self.assertEqual(self.shell("set +e;" + script).stdout.split(), [expected])

    def test_the_editor_grammar_finds_the_parts_of_a_line(self):
        patterns = json.loads((ROOT / "runtime/packaging/vscode/rxn.tmLanguage.json").read_text())["patterns"]
        found = {pattern["name"].split(".")[0]: match[0] for pattern in patterns
                 if (match := re.search(pattern["match"], 'title "x"; hill(2.5) # note'))}
        self.assertEqual(found, {"keyword": "title", "string": '"x"', "entity": "hill", "constant": "2.5",
                                 "comment": "# note"})
