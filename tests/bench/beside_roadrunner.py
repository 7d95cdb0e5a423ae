"""Times the Python package beside libRoadRunner. docs/performance.md has the method and the present figures."""
import functools
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
import roadrunner
import rxnrun
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

LOTKA = "R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = 1; R = 2; F = 1"
SBML = str(rxnrun.Model(LOTKA).convert("sbml"))
END, POINTS = 20, 201
RATES = np.linspace(1, 2, 21)
FIRST_RESULTS = {
    "rxnrun": f"import rxnrun; rxnrun.Model({LOTKA!r}).simulate(to={END}, points={POINTS})['R']",
    "rxnrun, from SBML": f"import rxnrun; rxnrun.Model({SBML!r}).simulate(to={END}, points={POINTS})['R']",
    "libRoadRunner": f"import roadrunner; roadrunner.RoadRunner({SBML!r}).simulate(0, {END}, {POINTS})['[R]']",
}

Array = NDArray[np.float64]
Run = Callable[[float], Array]


def seconds_to_first_result(code: str, before: str) -> float:
    timed = f"import time; {before}; begun = time.perf_counter(); {code}; print(time.perf_counter() - begun)"
    return float(subprocess.run([sys.executable, "-c", timed], check=True, capture_output=True).stdout)


def first_results() -> None:
    for label, before in (("NumPy already loaded", "import numpy"), ("a new interpreter", "pass")):
        rounds = [[seconds_to_first_result(code, before) for code in FIRST_RESULTS.values()] for _ in range(11)]
        medians = np.median(rounds, axis=0)
        print(f"From import to first result, {label}")
        for name, seconds in zip(FIRST_RESULTS, medians):
            print(f"  {name:20} {seconds * 1000:6.1f} ms {medians[-1] / seconds:5.1f} times as quick")


def with_rxnrun(tolerance: float) -> Run:
    model = rxnrun.Model(LOTKA)
    return lambda a: np.asarray(model.simulate(to=END, points=POINTS, set={"a": a}, rtol=tolerance)["R"])


def with_roadrunner(tolerance: float, method: str) -> Run:
    runner = roadrunner.RoadRunner(SBML)
    runner.setIntegrator("rk45" if method == "rk45" else "cvode")
    if method == "rk45":
        runner.integrator.epsilon = tolerance
    else:
        runner.integrator.stiff = method == "BDF"
        runner.integrator.relative_tolerance = runner.integrator.absolute_tolerance = tolerance

    def run(a: float) -> Array:
        runner.reset()
        runner["a"] = a
        return np.asarray(runner.simulate(0, END, POINTS)["[R]"])

    return run


def loosest_within(make: Callable[[float], Run], error: float, exact: list[Array]) -> Run | None:
    for tolerance in 10 ** np.arange(-2, -13.1, -0.25):
        run = make(float(tolerance))
        pairs = zip(map(run, RATES), exact)
        if all(len(found) == POINTS and abs(found / wanted - 1).max() <= error for found, wanted in pairs):
            return run
    return None


def seconds_per_run(run: Run) -> float:
    begun = time.perf_counter()
    for a in RATES.tolist():
        run(a)
    return (time.perf_counter() - begun) / len(RATES)


def warm_runs() -> None:
    exact = [solve_ivp(lambda t, y: [a * y[0] - y[0] * y[1], y[0] * y[1] - y[1]], (0, END), [2, 1], "DOP853",
                       np.linspace(0, END, POINTS), rtol=1e-13, atol=1e-14).y[0] for a in RATES]
    makers: dict[str, Callable[[float], Run]] = {"rxnrun": with_rxnrun}
    for method in ("BDF", "Adams", "rk45"):
        makers[f"libRoadRunner, {method}"] = functools.partial(with_roadrunner, method=method)
    for error in (1e-4, 1e-6, 1e-8):
        runs = {name: run for name, make in makers.items() if (run := loosest_within(make, error, exact))}
        # They take turns, so that a noisy machine slows them all alike.
        rounds = [[seconds_per_run(run) for run in runs.values()] for _ in range(50)]
        medians = [statistics.median(each) for each in zip(*rounds)]
        print(f"A warm run with a changed parameter, to a relative error of {error:g}")
        for name, seconds in zip(runs, medians):
            print(f"  {name:22} {seconds * 1e6:6.0f} µs {seconds / medians[0]:5.1f} times as long")


if __name__ == "__main__":
    first_results()
    warm_runs()
