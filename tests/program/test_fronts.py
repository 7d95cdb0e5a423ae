"""One engine under every front: the command line, the server and the C interface give the same answers."""
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path

from program import PROGRAM, ProgramTest, chain, columns
from server import Server

MODEL = "R -a-> 2R; F + R -1-> 2F; F -1-> 0\na = 1 in [0.5, 2]; R = 20; F = 10; simulate to 2\n"
DECAY = {"text": "X -k-> 0; k = 1; X = 1; simulate to 1"}
ENDLESS = {"text": "X -1-> Y; Y -k-> X; k = 1; X = 1000; x' = y; y' = -k*x; x = 1; simulate to 1e12"}
ENDLESS_AT_RANDOM = {"text": "X -1-> Y; Y -1-> X; X = 1000; simulate to 1e7"}
# A command line, and the same as JSON.
QUESTIONS = [
    ("report --json --set a=2", {"command": "report", "set": {"a": 2}}),
    ("report --to 1 -o out.html", {"to": 1, "format": "html"}),
    ("equations --latex", {"command": "equations", "format": "latex"}),
    ("simulate --points 5 --select R,R+F --method bdf --max-step 0.1",
     {"command": "simulate", "points": 5, "select": ["R", "R+F"], "method": "bdf", "max_step": 0.1, "format": "csv"}),
    ("simulate --stochastic --seed 1 --runs 9 --to 0.1",
     {"command": "simulate", "stochastic": True, "seed": 1, "runs": 9, "to": 0.1, "format": "csv"}),
    ("plot --axes F,R --log", {"command": "plot", "axes": ["F", "R"], "log": True}),
    ("plot --kind phase --data", {"command": "plot", "kind": "phase", "format": "data"}),
    ("bifurcation a --data -o out.json", {"command": "bifurcation", "range": "a", "format": "data"}),
    ("reactions", {"command": "reactions"}),
    ("scale", {"command": "scale"}),
    ("reduce --fast F --set R=0.1", {"command": "reduce", "fast": ["F"], "set": {"R": 0.1}}),
    ("report --explain", {"explain": True, "format": "text"}),
    ("scan a=1:2:3 --measure max", {"command": "scan", "grid": {"a": [1, 2, 3]}, "measure": "max", "format": "csv"}),
    ("bifurcation a --json", {"command": "bifurcation", "range": "a"}),
    ("fit --data-text t;R|0;20|1;1|2;0,5 --estimate a --json",
     {"command": "fit", "data_text": "t;R\n0;20\n1;1\n2;0,5", "estimate": ["a"]}),
    ("convert -o out.xml", {"command": "convert", "format": "sbml"}),
    ("check --json", {"command": "check"}),
]


@dataclass
class Reply:
    summary: dict
    columns: dict
    data: bytes


class FrontTest(ProgramTest):
    def ask(self, *requests, **options):
        words = [each if isinstance(each, str) else json.dumps(each) for each in requests]
        replies = []
        for block in self.execute([Path(PROGRAM).with_name("rxn_ask"), *words], **options).stdout.split("\n--\n")[:-1]:
            summary, end = json.JSONDecoder().raw_decode(block)
            *numbers, data = block[end + 1:].split("\n")
            table = {name: list(map(float, line.split())) for name, line in zip(summary["columns"], numbers)}
            replies.append(Reply(summary, table, bytes.fromhex(data)))
        return replies


class SameAnswers(FrontTest):
    def test_every_command_is_asked(self):
        listed = re.findall(r"(?m)^  (\w+) ", self.rxnrun("--help").stdout.split("Commands:")[1].split("\n\n")[0])
        self.assertEqual({line.split()[0] for line, _ in QUESTIONS}, set(listed) - {"serve", "examples", "share"})

    def test_on_all_three(self):
        model = self.write(MODEL)
        server = Server(self.start("serve", model, "--no-browser"))
        replies = self.ask(*(request | {"model": {"path": str(model)}} for _, request in QUESTIONS))
        for (line, request), reply in zip(QUESTIONS, replies, strict=True):
            with self.subTest(line):
                command, *options = (word.replace("|", "\n") for word in line.split())
                typed = self.rxnrun(command, model, *options).stdout
                typed = (self.folder / options[-1]).read_text() if "-o" in options else typed
                self.assertEqual(reply.data.decode(), typed)
                served = json.loads(server.request("ask", request)[1])
                self.assertEqual(served["result"], json.loads(typed) if served["format"] in ("json", "data") else typed)

    def test_columns_hold_the_numbers_of_the_csv(self):
        model = self.write(MODEL)
        for words, request in [([], {"command": "simulate"}), (["a=1:2:40"], {"command": "scan", "grid": "a=1:2:40"})]:
            [reply] = self.ask(request | {"model": {"text": MODEL}})
            self.assertEqual(reply.columns, columns(self.rxnrun(request["command"], model, *words).stdout))

    def test_each_words_advice_in_its_own_way(self):
        text = "X -k-> 0; X = 1"
        self.assertIn("k = 1, or run with --set k=1", self.rxnrun(self.write(text), status=1).stderr)
        [message] = self.ask({"model": {"text": text}})[0].summary["messages"]
        self.assertEqual((message["code"], message["line"], message["column"]), ("no_value", 1, 4))
        self.assertEqual(message["controls"], [{"kind": "option", "name": "set", "value": "k=1"}])
        self.assertTrue(message["help"].endswith('or run with "set": "k=1"'))
        page = Server(self.start("serve", "--no-browser"))
        self.assertEqual(page.view(text)["errors"][0]["help"], "add a line such as k = 1")
        self.assertNotIn("--", json.dumps(page.view("X -1-> 0; X = 1")["sections"]))


class CInterface(FrontTest):
    def test_a_session_keeps_its_model(self):
        first, second, third = self.ask({"command": "simulate", "model": DECAY},
                                        {"command": "simulate", "set": {"k": 3}}, {"command": "simulate"})
        self.assert_near(second.columns["X"][-1], math.exp(-3))
        self.assert_near(third.columns["X"][-1], math.exp(-1))
        self.assertEqual(first.columns, third.columns)

    def test_a_refused_model_does_not_leave_the_last_one_in_its_place(self):
        for refused in ({"model": DECAY, "rtl": 1}, *({"model": {"path": name}} for name in ("no.rxn", "model.rxn\0"))):
            self.write(MODEL)
            statuses = [reply.summary["status"] for reply in self.ask({"model": DECAY}, refused, {})]
            self.assertEqual([status > 0 for status in statuses], [False, True, True])

    def test_files_can_come_with_the_request(self):
        model = {"text": 'use "b/f.rxn"\nX -f(1)-> 0; X = 1', "name": "a/m.rxn", "files": {"b/f.rxn": "f(x) := 2*x"}}
        self.assert_near(self.ask({"command": "simulate", "to": 1, "model": model})[0].columns["X"][-1], math.exp(-2))

    def test_a_model_is_described_with_its_trees(self):
        [reply] = self.ask({"command": "describe", "trees": True, "model": {"text": "x' = -0.15*sin(k*x); x = 2"}})
        described = json.loads(reply.data)
        self.assertEqual((described["species"], described["parameters"]), ([["x", 2]], [["k", None]]))
        angle = ["*", ["number", "1", "1"], ["name", "k"], ["name", "x"]]
        self.assertEqual(described["trees"]["rates"], [["*", ["number", "-3", "20"], ["sin", angle]]])

    def test_a_picture_is_bytes_with_a_caption(self):
        [reply] = self.ask({"command": "bifurcation", "range": {"k": [1, 2]}, "format": "png", "model": DECAY})
        self.assertEqual(reply.data[:4], b"\x89PNG")
        self.assertEqual(reply.summary["caption"]["parameter"], "k")

    def test_an_unfinished_run_gives_what_it_has(self):
        [reply] = self.ask({"command": "simulate", "points": 5, "model": {"text": "x' = x^2; x = 1; simulate to 3"}})
        self.assertEqual(reply.summary["status"], 3)
        self.assert_near(reply.columns["x"][-1], 4)

    def test_a_wrong_request_says_why(self):
        wrong = [("", "not JSON"), ("[]", "JSON object"), ({}, "no model"), ({"command": "simulat"}, "'simulate'"),
                 ({"model": "X -1-> 0"}, "must be an object"), ({"model": {"text": 1}}, "must be text"),
                 ({"model": DECAY | {"nme": "a"}}, "'name'"), ({"model": DECAY, "format": "csv"}, "no 'csv'"),
                 ({"model": DECAY, "rtl": 1}, "'rtol'"), ({"model": DECAY, "rtol": 5}, "needs a number"),
                 ({"model": DECAY, "to": {}}, "text or a number"), ({"model": DECAY, "set": {"q": 1}}, "no 'q'"),
                 ({"command": "plot", "log": "no"}, "true or false")]
        for (request, said), reply in zip(wrong, self.ask(*(request for request, _ in wrong)), strict=True):
            with self.subTest(request):
                self.assertEqual((reply.summary["status"], reply.summary["format"], reply.data), (2, None, b""))
                self.assertIn(said, reply.summary["messages"][0]["text"])

    def test_endless_work_can_be_cancelled(self):
        requests = [{"command": name, "model": ENDLESS} for name in ("report", "simulate", "plot")]
        requests.append({"command": "simulate", "points": 1e6, "model": DECAY})
        # Reading and deriving have no progress of their own to report.
        requests.append({"command": "equations", "model": {"path": str(self.write(chain(20_000)))}})
        for threads in (1, 2):
            requests += [{"command": "scan", "grid": "k=1:2:5000", "threads": threads, "model": ENDLESS},
                         {"command": "simulate", "stochastic": True, "runs": 5000, "threads": threads,
                          "model": ENDLESS_AT_RANDOM}]
        for request in requests:
            with self.subTest(request):
                stopped, after = self.ask(request, {"model": DECAY}, env={"RXN_CANCEL_AFTER": "3"}, timeout=120)
                self.assertEqual((stopped.summary["status"], stopped.columns), (4, {}))
                self.assertEqual(after.summary["status"], 0)


class Served(FrontTest):
    def test_a_request_reads_only_in_the_models_folder(self):
        outside = self.write(MODEL, "outside.rxn")
        (self.folder / "lesson").mkdir()
        server = Server(self.start("serve", self.write(MODEL, "lesson/model.rxn"), "--no-browser"))
        for model in ({"path": str(outside)}, {"text": 'use "outside.rxn"', "name": str(self.folder / "m.rxn")}):
            self.assertRegex(server.request("ask", {"model": model})[1], "'outside.rxn'.*model's own folder")

    def test_a_downloaded_model_has_the_presets_and_the_sliders(self):
        server = Server(self.start("serve", "--no-browser", "--set", "k=2", "--set", "X=5"))
        request = {"text": DECAY["text"], "settings": {"k": 3}, "name": "model.rxn"}
        self.assertEqual(server.request("download", request)[1], "X -k-> 0; k = 3; X = 5; simulate to 1")

    def test_warnings_follow_the_sliders(self):
        server = Server(self.start("serve", "--no-browser"))
        text = "species X\nX' = -k*X + a; k = 1; a = 1; X = 1"
        self.assertEqual(server.view(text)["diagnostics"], [])
        self.assertIn("negative", json.dumps(server.view(text, settings={"a": -1})["diagnostics"]))
