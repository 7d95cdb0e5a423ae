"""Each command as a method, against mathematics and against the command line."""
import copy
import csv
import json
import math
import os
import pickle
import re
import subprocess
import sys
import urllib.request
from fractions import Fraction
from pathlib import Path

import numpy as np
import rxnrun
from numpy.testing import assert_allclose
from package import DECAY, LOTKA, PackageTest


class Commands(PackageTest):
    def test_every_command_is_a_method(self):
        listed = re.findall(r"(?m)^  (\w+) ", self.command("--help").stdout.split("Commands:")[1].split("\n\n")[0])
        self.assertGreater(len(listed), 10)
        for name in listed:
            self.assertTrue(getattr(rxnrun if name == "examples" else rxnrun.Model, name).__doc__, name)

    def test_a_fit_takes_any_kind_of_table(self):
        import pandas
        model, times = rxnrun.Model(DECAY), np.arange(6)
        values = 8 * np.exp(-0.7 * times)
        frame = pandas.DataFrame({"time": times, "X": np.where(times == 2, np.nan, values)})
        frame.to_csv("data.csv")
        dated = frame.assign(time=pandas.Timestamp("2020-02-27") + pandas.to_timedelta(times, "D"))
        for data in (frame, frame[::-1], frame.set_index("time"), frame.set_index("time")["X"], dated, "data.csv",
                     {"t": times, "X": values}, frame.to_records(index=False), frame.to_csv(index=False)):
            assert_allclose(list(model.fit(data).best.values()), [0.7, 8], 1e-6)
        fit = model.fit({"year": times + 1900, "N": values}, map={"N": "X"}, from_=1899, estimate=["k", "X"])
        assert_allclose(model.with_values(fit.best).start, [8 * math.exp(0.7)], 1e-6)
        self.assertIn("<svg", fit._repr_html_())
        assert_allclose(model.plot(data=frame).series("X, data")[0]["y"][0], 8)

    def test_a_table_is_read_afresh_and_not_overwritten(self):
        model = rxnrun.Model(DECAY)
        for start in (2, 4):
            fit = model.fit(self.write(f"t,X\n0,{start}\n0,{start}\n", "data.csv"), estimate="X")
            assert_allclose(fit.best["X"], start, 1e-6)
        self.assertRaises(rxnrun.UsageError, fit.save, "data.csv")

    def test_a_petab_problem(self):
        rxnrun.Model(DECAY).convert(output="m.xml")
        tables = {"parameter_file": "parameterId,lowerBound,upperBound,estimate\nk,0,9,1",
                  "condition_files": "conditionId\nc",
                  "observable_files": "observableId,observableFormula,noiseFormula\ny,X,0.1",
                  "measurement_files": "observableId,simulationConditionId,time,measurement\ny,c,1,0.5"}
        names = {key: self.write(text.replace(",", "\t"), key) for key, text in tables.items()}
        problem = {"format_version": 1, **names, "problems": [{**names, "sbml_files": ["m.xml"]}]}
        assert_allclose(rxnrun.fit_petab(self.write(json.dumps(problem), "p.yaml")).best["k"], math.log(2), 1e-4)

    def test_answers_are_those_of_the_command_line(self):
        model = rxnrun.load(self.write(LOTKA))
        for line, answer in [("report model.rxn --set a=2", model.report(set={"a": 2})),
                             ("equations model.rxn", model.equations()),
                             ("bifurcation model.rxn a=1:2", model.bifurcation({"a": (1, 2)}))]:
            self.assertEqual(answer, json.loads(self.command(line + " --json").stdout))
            self.assertEqual(str(answer).split()[:20], self.command(line).stdout.split()[:20])
        for line, text in [("equations model.rxn --latex", model.equations(latex=True)),
                           ("scale model.rxn", model.scale()),
                           ("reactions model.rxn", model.reactions()), ("convert model.rxn", model.convert()),
                           ("examples logistic", rxnrun.examples("logistic")),
                           ("plot model.rxn --axes F,R --log", model.plot(axes=["F", "R"], log=True).svg)]:
            self.assertEqual(text, self.command(line).stdout)
        self.assertEqual(self.command("--version").stdout, f"rxnrun {rxnrun.__version__}\n")

    def test_the_command_ends_quietly_when_its_reader_does(self):
        line = f"'{sys.executable}' -m rxnrun simulate {self.write(DECAY)} --points 1e6 | head -1"
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        self.assertEqual((done.stdout, done.stderr), ("time,X\n", ""))

    def test_a_run_is_arrays(self):
        run = rxnrun.Model(DECAY).simulate(to=2, points=5, set={"k": 3}, select=["X", "2*X"])
        self.assertEqual(list(run), ["time", "X", "2*X"])
        assert_allclose(run["X"], np.exp(-3 * np.linspace(0, 2, 5)), rtol=1e-8)
        self.assertEqual(run.to_pandas()["2*X"].tolist(), (2 * run["X"]).tolist())
        self.assertRaisesRegex(KeyError, r"there are time, X, 2\*X", lambda: run["Y"])

    def test_a_species_may_be_called_time(self):
        run = rxnrun.Model("time' = 2; time = 0").simulate(to=1, points=2)
        assert_allclose([run["time"], run["time.1"]], [[0, 1], [0, 2]])

    def test_values_may_be_of_any_kind(self):
        import pandas
        import sympy
        model = rxnrun.Model(DECAY)
        for settings in ({"k": np.float32(0.5)}, {"k": Fraction(1, 2)}, {sympy.Symbol("k"): sympy.Rational(1, 2)},
                         "k=0.5", ["k=9", "k=1/2"], {"k": "X/2"}, pandas.Series({"k": 0.5}), {"k": np.array(0.5)}):
            run = model.simulate(set=settings, to=np.int64(2), points=np.int32(3))
            self.assertAlmostEqual(run["X"][-1], math.exp(-1), 8, settings)
        for settings in ({"k": [1, 2]}, {"k": None}, {"k": math.nan}, {"k": True}, {"q": 1}):
            self.assertRaises(rxnrun.UsageError, model.simulate, set=settings)

    def test_a_scan_takes_its_grid_in_any_form(self):
        model = rxnrun.Model(DECAY)
        table = model.scan("k=1:2:2", {"X": (1, 4, 3, "log")})
        assert_allclose(table["X"], np.outer(np.exp([-1, -2]), [1, 2, 4]).ravel(), rtol=1e-8)
        self.assertEqual(model.scan(grid=["k=1:2:2", "X=1:4:3:log"]), table)

    def test_a_list_in_a_scan_is_the_values_themselves(self):
        model = rxnrun.Model(DECAY)
        for values in ([1, 2, 5], np.array([5., 1, 2]), range(1, 4), [0.1], np.linspace(0, 1, 200)):
            table = model.scan({"k": values})
            self.assertEqual(table["k"].tolist(), list(values))
            assert_allclose(table["X"], np.exp(-table["k"]), rtol=1e-8)
        self.assertEqual(model.scan({"k": [1, 2, 5]}).picture.series("X")[0]["x"].tolist(), [1, 2, 5])
        self.assertRaisesRegex(rxnrun.UsageError, "heat map", model.scan({"k": [1, 2, 5]}, "X=1:2:3").save, "a.svg")
        for wrong in ({"k": []}, {"X": [1, -1]}, {"k": ["1/0"]}):
            self.assertRaises(rxnrun.Error, model.scan, wrong)

    def test_sympys_constants_are_not_the_models_names(self):
        import sympy
        model = rxnrun.Model("x' = E - k*x; k = 1; E = 5; x = 1")
        for value, expected in [(sympy.E, math.e), (sympy.cbrt(2), 2 ** (1 / 3)),
                                (sympy.E * sympy.Symbol("E") ** 2, 25 * math.e)]:
            self.assertAlmostEqual(model.with_values(k=value).parameters["k"], expected, 12)

    def test_a_table_shows_its_numbers_and_is_a_dict_to_pandas(self):
        import pandas
        run = rxnrun.Model("x' = 2; x = 0").simulate(100, points=101)
        self.assertRegex(repr(run), r"(?s)^time +x\n +0 +0\n.*\.\.\..* 100 +200\n\[101 rows, 2 columns\]$")
        self.assertEqual(pandas.DataFrame(run).shape, (101, 2))
        self.assertEqual(pickle.loads(pickle.dumps(run)), run)

    def test_random_runs_can_be_repeated(self):
        model = rxnrun.Model("X -1-> 0; X = 1000; simulate to 1")
        first = model.simulate(stochastic=True)
        self.assertEqual(model.simulate(stochastic=True, seed=first.seed), first)
        self.assertNotEqual(model.simulate(stochastic=True), first)

    def test_the_server_shows_the_file(self):
        with rxnrun.load(self.write(DECAY), set={"k": 2}).serve() as server:
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            self.assertIn(b"<html", opener.open(server.address).read())
        self.assertRaises(OSError, opener.open, server.address)
        self.assertRaisesRegex(rxnrun.UsageError, "port", rxnrun.load("model.rxn").serve, port=-1)


class Models(PackageTest):
    def test_other_values_make_another_model(self):
        model = rxnrun.Model("X -k-> 0; k = 1; X = 2*k")
        changed = model.with_values({"k": 3})
        self.assertEqual((changed.parameters, changed.start.tolist()), ({"k": 3}, [6]))
        self.assertEqual((model.parameters, model.start.tolist()), ({"k": 1}, [2]))
        self.assertAlmostEqual(changed.simulate(to=1, set={"X": 1})["X"][-1], math.exp(-3), 8)

    def test_a_change_in_place_is_refused(self):
        model = rxnrun.Model(DECAY)
        self.assertRaisesRegex(AttributeError, "with_values", setattr, model, "k", 2)
        self.assertRaisesRegex(TypeError, "with_values", model.parameters.__setitem__, "k", 2)
        self.assertRaises(ValueError, model.start.__setitem__, 0, 2)

    def test_values_can_wait(self):
        model = rxnrun.Model("X -k*c-> 0; c = 2; X = 1")
        self.assertEqual(model.parameters, {"c": 2})
        self.assertEqual(model.start.tolist(), [1])
        self.assertEqual(list(model.equations()["equations"]), ["X"])
        for needs_it in (model.simulate, lambda: model.rates(0, [1])):
            self.assertRaisesRegex(rxnrun.ModelError, re.escape('set={"k": 1}'), needs_it)
        self.assertAlmostEqual(model.simulate(to=1, set={"k": 1})["X"][-1], math.exp(-2), 8)

    def test_a_model_outlives_its_files_and_can_be_pickled(self):
        os.mkdir("lesson")
        self.write("twice(x) := 2*x".encode("utf-16"), "lesson/part.rxn")
        model = rxnrun.load(Path(self.write('use "part.rxn"\nX -twice(k)-> 0; k = 1; X = 1', "lesson/model.rxn")))
        os.rename("lesson", "gone")
        changed = model.with_values({"k": 2})
        for each in (changed, copy.deepcopy(changed), pickle.loads(pickle.dumps(changed))):
            self.assertAlmostEqual(each.simulate(to=1)["X"][-1], math.exp(-4), 8)
        self.assertEqual(pickle.loads(pickle.dumps(model.report())), model.report())

    def test_sbml_is_read_and_written(self):
        rxnrun.Model(DECAY).convert(output="model.xml")
        for model in (rxnrun.load("model.xml"), rxnrun.Model(Path("model.xml").read_text())):
            self.assertAlmostEqual(pickle.loads(pickle.dumps(model)).simulate()["X"][-1], math.exp(-1), 8)


class Faults(PackageTest):
    def test_a_wrong_model_has_the_message_of_the_command_line(self):
        for text in ("A -> B", "β -k-> 0; k = 1 +", "a = b; b = a; X -a-> 0", "X -1-> 0; X = -1", "\x1b[2J",
                     "X -1-> 0\nY -> 0\nZ --> 0", "x' = " + "(" * 5000):
            said = self.command(self.write(text), status=1).stderr.rstrip("\n")
            for read in (lambda: rxnrun.Model(text), lambda: rxnrun.load("model.rxn")):
                with self.subTest(text[:30]), self.assertRaises(rxnrun.ModelError) as raised:
                    read()
                self.assertEqual(str(raised.exception), said)

    def test_an_error_has_its_place(self):
        with self.assertRaises(rxnrun.ModelError) as raised:
            rxnrun.Model("\nA -> B")
        [message] = pickle.loads(pickle.dumps(raised.exception)).messages
        self.assertEqual((message["line"], message["column"], message["code"]), (2, 3, "missing_rate"))

    def test_mistakes_of_use_say_what_to_do(self):
        self.assertRaisesRegex(rxnrun.ModelError, "no such file", rxnrun.load, "none.rxn")
        self.assertRaisesRegex(rxnrun.ModelError, "rxnrun.load", rxnrun.Model, self.write(DECAY))
        model = rxnrun.Model(DECAY)
        for options, said in [({"point": 3}, "did you mean 'points'"), ({"k": 2}, 'set={"k": 2}'),
                              ({"to": (0, 9)}, "only the end time"), ({"to": math.inf}, "finite")]:
            self.assertRaisesRegex(rxnrun.UsageError, re.escape(said), model.simulate, **options)
        self.assertRaisesRegex(rxnrun.UsageError, "tfirst", model.rates, model.start, 0.0)

    def test_a_slip_warns_once_at_the_callers_line(self):
        with self.assertWarnsRegex(rxnrun.ModelWarning, "'unused'") as caught:
            model = rxnrun.Model(DECAY + "; unused = 1")
        self.assertEqual(caught.filename, __file__)
        self.assertTrue(model.simulate().finished)

    def test_an_unfinished_run_warns_and_gives_what_it_has(self):
        with self.assertWarnsRegex(rxnrun.RunWarning, "blows up"):
            run = rxnrun.Model("x' = x^2; x = 1").simulate(to=3, points=5)
        self.assertFalse(run.finished)
        assert_allclose(run["x"], [1, 4], rtol=1e-7)

    def test_a_text_with_errors_can_be_mended(self):
        findings = rxnrun.check("dN/dt = r N; r = 1; N = 1", fix=True)
        self.assertEqual(findings["text"], "dN/dt = r*N; r = 1; N = 1")
        self.assertIn("^", str(rxnrun.check("A -> B")))


class Files(PackageTest):
    def test_the_ending_tells_the_format(self):
        model = rxnrun.Model(DECAY)
        for call, name, opening in [(model.plot, "a.png", b"\x89PNG"), (model.plot, "a.PDF", b"%PDF"),
                                    (model.report, "a.html", b"<!DOCTYPE"), (model.equations, "a.tex", b"% Needs"),
                                    (model.scan("k=1:2:3").save, "a.svg", b"<?xml")]:
            call(name) if call.__name__ == "save" else call(output=name)
            self.assertTrue(Path(name).read_bytes().startswith(opening), name)
        model.simulate(points=2, select=["X", "-X"], output="a.csv")
        header, _, last = csv.reader(Path("a.csv").read_text().splitlines())
        self.assertEqual(header, ["time", "X", " -X"])
        self.assertAlmostEqual(float(last[1]), math.exp(-1), 8)

    def test_a_refusal_loses_nothing(self):
        self.write("# kept", "part.rxn")
        model = rxnrun.load(self.write('use "part.rxn"\n' + DECAY))
        for name in ("model.rxn", "part.rxn"):
            self.assertRaisesRegex(rxnrun.UsageError, "overwrite", model.convert, output=name)
            self.assertRaisesRegex(rxnrun.UsageError, "overwrite", copy.deepcopy(model).convert().save, name)
        self.assertRaisesRegex(rxnrun.UsageError, "it writes .rxn", model.reactions().save, "a.xml")
        self.assertRaisesRegex(rxnrun.UsageError, "ending", model.convert, "sbml", output="a.rxn")
        self.assertRaisesRegex(rxnrun.UsageError, "it writes .svg", model.plot, output=self.write("kept", "old.jpg"))
        self.assertRaisesRegex(FileNotFoundError, "none/a.svg", model.plot, output="none/a.svg")
        os.mkdir("folder.svg")
        self.assertRaises(IsADirectoryError, model.plot, output="folder.svg")
        self.assertEqual(sorted(os.listdir()), ["folder.svg", "model.rxn", "old.jpg", "part.rxn"])
        self.assertEqual((Path("part.rxn").read_text(), Path("old.jpg").read_text()), ("# kept", "kept"))
