"""The engine as a guest in Python's process: signals, threads, memory and the locale."""
import itertools
import os
import random
import shutil
import subprocess
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import rxnrun
from package import DECAY, LOTKA, PackageTest

ENDLESS = "X -1-> Y; Y -k-> X; k = 1; X = 1000; x' = y; y' = -k*x; x = 1; simulate to 1e12"
# With the effort to go on, its exact algebra takes hours and ever more memory.
DENSE = "".join(f"0 -{i + 1}-> X{i} -1-> 0; X{i} = 1\n" for i in range(12)) + "".join(
    "X{} + X{} -{}-> X{} + X{}\n".format(a, b, i % 9 + 1, c, d)
    for i in range(60) for a, b, c, d in [random.Random(i).sample(range(12), 4)])


class Host(PackageTest):
    def test_ctrl_c_stops_any_work_and_the_model_lives_on(self):
        done = self.script(f"""
            import os, signal, threading
            signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background starts without it.
            endless, dense = rxnrun.Model({ENDLESS!r}), rxnrun.Model({DENSE!r})
            random = rxnrun.Model("X -1-> Y -1-> X; X = 1000; simulate to 1e7")
            for work in (endless.simulate, endless.report, lambda: endless.scan("k=1:2:5000", threads=2),
                         lambda: random.simulate(stochastic=True, runs=5000), lambda: dense.report(effort=1e6)):
                # The timer's thread can run only because the engine has released the lock.
                threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
                try:
                    work()
                except KeyboardInterrupt:
                    print("stopped", endless.simulate(to=1).finished)
            """)
        self.assertEqual((done.stdout, done.stderr), ("stopped True\n" * 5, ""))

    def test_other_handlers_run_too(self):
        done = self.script(f"""
            import signal
            ticks = []
            def tick(*_):
                ticks.append(1)
                if len(ticks) == 5:
                    signal.setitimer(signal.ITIMER_REAL, 0)
                    raise TimeoutError
            signal.signal(signal.SIGALRM, tick)
            model = rxnrun.Model({ENDLESS!r})
            signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
            try:
                model.simulate()
            except TimeoutError:
                print(len(ticks))
            """)
        self.assertEqual((done.stdout, done.stderr), ("5\n", ""))

    def test_threads_share_a_model(self):
        model, rates = rxnrun.Model(DECAY), np.linspace(1, 2, 200)
        with ThreadPoolExecutor(4) as pool:
            ends = list(pool.map(lambda k: model.simulate(set={"k": k})["X"][-1] + model.rates(0, [k])[0], rates))
        np.testing.assert_allclose(ends, np.exp(-rates) - rates, rtol=1e-8)
        self.assertEqual(threading.active_count(), 1)

    def test_running_out_of_memory_is_an_exception(self):
        # The second fails in the middle of FLINT's products of polynomials.
        fractions = "".join(f"A =(A/(k{i} + c{i}*A + B))=> B; k{i} = {i + 1}; c{i} = 2\n" for i in range(16)) + "A = 1"
        for text, spare in itertools.product((DENSE, fractions), (1, 3, 8)):
            done = self.script(f"""
                import resource
                model = rxnrun.Model({text!r})
                with open("/proc/self/statm") as sizes:
                    used = int(sizes.read().split()[0]) * resource.getpagesize()
                usual = resource.getrlimit(resource.RLIMIT_AS)
                resource.setrlimit(resource.RLIMIT_AS, (used + ({spare} << 20), usual[1]))
                try:
                    model.report(effort=1e6)
                except MemoryError:
                    resource.setrlimit(resource.RLIMIT_AS, usual)
                    print([point["type"] for point in rxnrun.Model({LOTKA!r}).report()["equilibria"]["points"]])
                """)
            self.assertEqual((done.stdout, done.stderr), ("['saddle', 'centre']\n", ""))

    @unittest.skipUnless(shutil.which("localedef") and os.path.exists("/usr/share/i18n/locales/de_DE"), "no locales")
    def test_a_decimal_comma_in_the_host_changes_nothing(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"], check=True)
        done = self.script("""
            import locale
            def answers():
                model = rxnrun.example("enrichment")
                twin = rxnrun.Model(model.convert("sbml", to=2.5))
                return str(model.report()), str(model.bifurcation("K=0.5:4.5")), twin.simulate(), model._repr_latex_()
            before = answers()
            locale.setlocale(locale.LC_ALL, "de_DE.UTF-8")
            print(locale.str(0.5), answers() == before)
            """, env=os.environ | {"LOCPATH": os.getcwd()})
        self.assertEqual(done.stdout, "0,5 True\n")

    def test_only_numpy_is_needed(self):
        done = self.script("""
            import sys
            model = rxnrun.example("logistic")
            model.report(), model.simulate(), model.plot().data
            print({"IPython", "matplotlib", "pandas", "scipy", "sympy"} & set(sys.modules))
            """)
        self.assertEqual(done.stdout, "set()\n")
