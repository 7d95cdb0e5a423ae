"""Times three diagrams beside AUTO (Debian's auto-07p), and compares the points that each finds.

docs/performance.md has the method and the present figures.
"""
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 7
EQUATIONS = """subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer ndim, icp(*), ijac
  double precision u(ndim), par(*), f(ndim), dfdu(ndim, *), dfdp(ndim, *)
  f = [{rates}]
end subroutine
subroutine stpnt(ndim, u, par, t)
  integer ndim
  double precision u(ndim), par(*), t
  u = [{start}]
  par(1) = {low}d0
end subroutine
""" + "".join(f"subroutine {name}\nend subroutine\n" for name in ("bcnd", "icnd", "fopt", "pvls"))
# AUTO's clock starts once its Python has loaded, and covers compiling and running.
SCRIPT = """import time
begun = time.perf_counter()
rest = run(e="model", NDIM={size}, IPS=1, ICP=[1], ILP=1, ISP=2, NMX=500, NPR=1000, DS={step}, DSMIN=1e-9, DSMAX={step},
           EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, UZSTOP={{1: [{low} - 1e-9, {high}]}})
cycles = run(rest("HB1"), IPS=2, ICP=[1, 11], NTST={intervals}, NCOL=4, DSMAX={longest},
             UZSTOP={{1: [{low}, {high}], 11: 1500}})
if cycles("PD"):
    cycles = cycles + run(cycles("PD1"), ISW=-1)
print("RESULT", time.perf_counter() - begun, *[each["PAR(1)"] for each in cycles("LP") + cycles("PD")])
"""


@dataclass
class Job:
    """AUTO is given an equilibrium to start from, and steps and a mesh with which it finds the points."""
    name: str
    parameter: str
    low: float
    high: float
    rates: str
    start: str
    step: float
    longest: float
    intervals: int


JOBS = [
    Job("rossler", "a", 0.05, 0.38, "-u(2) - u(3), u(1) + par(1)*u(2), 2 + u(3)*(u(1) - 4)",
        "0.0251582342d0, -0.503164684d0, 0.503164684d0", 0.02, 0.2, 30),
    Job("gray_scott", "k", 0.032, 0.034,
        "0.0105d0*(1 - u(1)) - u(1)*u(2)**2, u(1)*u(2)**2 - (0.0105d0 + par(1))*u(2)",
        "0.220768570d0, 0.192510118d0", 0.005, 10, 40),
    Job("food_chain", "b", 1.9, 2.35,
        "u(1)*(1 - u(1)) - 5*u(1)*u(2)/(1 + par(1)*u(1)), &\n"
        "5*u(1)*u(2)/(1 + par(1)*u(1)) - 0.1d0*u(2)*u(3)/(1 + 2*u(2)) - 0.4d0*u(2), &\n"
        "0.1d0*u(2)*u(3)/(1 + 2*u(2)) - 0.01d0*u(3)", "0.739006d0, 0.125d0, 14.2089d0", 0.05, 2, 40),
]


def by_auto(job: Job) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.f90").write_text(EQUATIONS.format(**vars(job)))
        Path(folder, "job.auto").write_text(SCRIPT.format(size=job.start.count(",") + 1, **vars(job)))
        output = subprocess.run(["auto-07p", "job.auto"], cwd=folder, capture_output=True, text=True, check=True).stdout
    seconds, *points = map(float, output.split("RESULT")[1].split("\n")[0].split())
    return seconds, points


def by_rxnrun(program: str, job: Job) -> tuple[float, list[float]]:
    words = [program, "bifurcation", str(ROOT / f"tests/cases/dynamics/points_{job.name}.rxn"),
             f"{job.parameter}={job.low}:{job.high}", "--json"]
    begun = time.perf_counter()
    output = subprocess.run(words, capture_output=True, check=True).stdout
    return time.perf_counter() - begun, [point["value"] for point in json.loads(output)["cycle_points"]]


def main(program: str = str(ROOT / "build/rxnrun")) -> None:
    for job in JOBS:
        rounds = [(by_auto(job), by_rxnrun(program, job)) for _ in range(ROUNDS)]
        print(job.name)
        for name, results in zip(("AUTO", "rxnrun"), zip(*rounds)):
            seconds, points = min(results)
            print(f"  {name:7} {seconds * 1000:5.0f} ms  ", *sorted({f"{value:.7g}" for value in points}))


if __name__ == "__main__":
    main(*sys.argv[1:])
