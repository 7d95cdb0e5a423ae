#!/usr/bin/env python3
"""Compares rxnrun with other programs on the files that each writes, and runs rxnrun's exports in libRoadRunner.

    pip install antimony libroadrunner copasi-basico pysb bionetgen setuptools
    tests/suites/peers.py build/rxnrun
"""
import csv
import importlib.metadata
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy
import numpy.typing

Table = numpy.typing.NDArray[numpy.float64]
Comparisons = Iterator[tuple[str, Table, Table]]

PROGRAM = str(Path(sys.argv[1]).resolve())
END, ROWS = 10, 101
BIONETGEN = Path(str(importlib.metadata.distribution("bionetgen").locate_file("bionetgen/bng-linux")))

ANTIMONY = {
    "compartments": """compartment cell = 2, core = 0.5; species A in cell, B in core, $S in cell
        function mm(s, v, k) v*s/(k + s) end
        J1: $S -> A; cell*mm(S, 2, 1); J2: A -> 2B; 0.3*A - 0.1*B^2; B => ; B*core; S = 3; A = 1; B = 0
        unit fast = 1/second; cell identity "http://identifiers.org/go/GO:0005623" """,
    "events": """x' = 1 - k*x; x = 0; k = 0.1; n = 0; y := piecewise(x, time < 4.05, 2*x)
        at 1.25 after (x > 1), fromTrigger = true: x = x/4, n = n + 1
        at (time > 7.03), priority = 2: k = 2*k; at (time > 7.03), priority = 1: k = k + 1""",
    "modules": """model step(a, b, k) a -> b; k*a; end
        model *whole() species X = 5, Y = 0, Z = 0; p = 0.7; q = 0.2; s1: step(X, Y, p); s2: step(Y, Z, q); end""",
}
NETWORK = """begin model
begin parameters
kon 0.02
koff 0.5
kcat 0.8
Km 30
n 2
end parameters
begin molecule types
L(r)
R(l,y~0~P)
E()
S()
P()
end molecule types
begin seed species
L(r) 80
R(l,y~0) 50
$E() 4
S() 100
end seed species
begin observables
Molecules Bound L(r!+)
Molecules Active R(y~P)
Molecules Made P()
end observables
begin functions
boost() = if(Bound > 10, 0.3, 0.1)*sqrt(1 + Made)/(1 + exp(-Bound))
end functions
begin reaction rules
L(r) + R(l) <-> L(r!1).R(l!1) kon, koff
R(l!+,y~0) -> R(l!+,y~P) boost()
LAW
P() -> 0 0.1
end reaction rules
end model
generate_network({overwrite=>1})
simulate({method=>"ode",t_end=>10,n_steps=>100,atol=>1e-11,rtol=>1e-11})
"""
EXPORTS = {
    "order": "x' = 1; at 1: x = x + 1; at 1: x = 10*x; at 1: x = x - 3; every 2: x = x/2; every 2: x = x + 1",
    "every": "x' = 0; every 0.1: x = x + 1",
    "equations": "x' = 0; y' = cos(t); when t == 1.33 or t == 2.05: x = x + t; when y == 0.5: x = x + 10",
    "pair": "swap: A <-1- -2-> B; A = 10; C' = swap",
    "waits": "x' = u; u = 1; when x > 1.03 after 0.5: u = -1; when x < 0 after x^2 + 1 as triggered: u = 1 + x",
    "volumes": "compartment cell: A, B; cell' = 0.1; cell = 2; A + A -0.3-> B; A = 4; solve y: 2*y + A = B",
}


def own_run(model: str, names: list[str]) -> Table:
    words = [PROGRAM, "simulate", model, "--to", str(END), "--points", str(ROWS), "--select", ",".join(names)]
    text = subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout
    return numpy.array(list(csv.reader(text.splitlines()))[1:], dtype=float)[:, 1:]


def in_roadrunner(path: str, names: list[str] | None = None) -> tuple[list[str], Table]:
    import roadrunner
    runner = roadrunner.RoadRunner(path)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-13
    names = names or list(runner.model.getFloatingSpeciesIds()) + list(runner.model.getGlobalParameterIds())
    return names, numpy.array(runner.simulate(0, END, ROWS, names))


def from_antimony() -> Comparisons:
    import antimony
    for name, text in ANTIMONY.items():
        antimony.clearPreviousLoads()
        assert antimony.loadAntimonyString(text) >= 0, antimony.getLastError()
        Path("a.xml").write_text(antimony.getCompSBMLString(antimony.getMainModuleName()))
        Path("flat.xml").write_text(antimony.getSBMLString(antimony.getMainModuleName()))
        names, theirs = in_roadrunner("flat.xml")
        yield f"Antimony, {name}", own_run("flat.xml", names), theirs
        if name == "modules":
            yield "Antimony, with its submodels", own_run("a.xml", names[:3]), theirs[:, :3]


def from_copasi() -> Comparisons:
    import basico
    basico.new_model(name="Enzyme", notes="With <b>notes</b>")
    basico.add_compartment("cell", 2.0)
    basico.add_reaction("bind", "E + S = ES")
    basico.add_reaction("turn", "ES -> E + P")
    basico.add_reaction("use", "P ->", function="Henri-Michaelis-Menten (irreversible)")
    basico.add_event("feed", "Time > 3.05", [["[S]", "[S] + 2"]])
    basico.set_task_settings(basico.T.TIME_COURSE, {"problem": {"Duration": END, "StepNumber": ROWS - 1}})
    names = ["E", "S", "ES", "P"]
    theirs = basico.run_time_course(duration=END, intervals=ROWS - 1, automatic=False, r_tol=1e-10, a_tol=1e-13)[names]
    for level, version in [(2, 4), (3, 1)]:
        basico.save_model("c.xml", type="sbml", sbml_level=level, sbml_version=version)
        yield f"COPASI, level {level}", own_run("c.xml", [f"[{name}]" for name in names]), theirs
    basico.save_model("c.omex", type="omex", include_sedml=True)
    yield "COPASI, archive", own_run("c.omex", [f"[{name}]" for name in names]), theirs


def from_pysb() -> Comparisons:
    os.environ["BNGPATH"] = str(BIONETGEN)
    from pysb.examples import earm_1_0, michment, tyson_oscillator
    from pysb.export import export
    from pysb.simulator import ScipyOdeSimulator
    for model in (michment.model, tyson_oscillator.model, earm_1_0.model):
        options = {"compiler": "python", "integrator": "lsoda", "integrator_options": {"rtol": 1e-11, "atol": 1e-13}}
        theirs = ScipyOdeSimulator(model, numpy.linspace(0, END, ROWS), **options).run().species
        for form, path, name, first in [("sbml", "p.xml", "__s", 0), ("bng_net", "p.net", "S", 1)]:
            Path(path).write_text(export(model, form))
            ours = own_run(path, [f"{name}{first + i}" for i in range(len(model.species))])
            yield f"PySB, {model.name.split('.')[-1]}, {form}", ours, theirs


def from_bionetgen() -> Comparisons:
    for law in ("kon", "Sat(kcat,Km)", "MM(kcat,Km)", "Hill(kcat,Km,n)"):
        rule = ("S() -> P() " if law.startswith("Hill") else "S() + E() -> P() + E() ") + law
        export = "resetConcentrations()\nwriteSBML()" if law == "kon" else ""
        Path("b.bngl").write_text(NETWORK.replace("LAW", rule) + export)
        subprocess.run(["perl", BIONETGEN / "BNG2.pl", "b.bngl"], check=True, capture_output=True)
        theirs = numpy.loadtxt("b.gdat")[:, 1:]
        for path in ("b.net", "b_sbml.xml") if law == "kon" else ("b.net",):
            yield f"BioNetGen, {law}, {path}", own_run(path, ["Bound", "Active", "Made"]), theirs


def exports() -> Comparisons:
    for name, text in EXPORTS.items():
        Path("e.rxn").write_text(text)
        subprocess.run([PROGRAM, "convert", "e.rxn", "-o", "e.xml"], check=True)
        names = [each for each in ("x", "y", "A", "B", "C") if f'id="{each}"' in Path("e.xml").read_text()]
        yield f"export, {name}", own_run("e.rxn", names), in_roadrunner("e.xml", names)[1]


def main() -> int:
    disagreements = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for source in (from_antimony, from_copasi, from_pysb, from_bionetgen, exports):
            for name, ours, theirs in source():
                theirs = numpy.asarray(theirs)
                error = numpy.max(numpy.abs(ours - theirs) / (numpy.abs(theirs).max(axis=0) + 1e-6))
                agrees = error < 1e-5
                disagreements += not agrees
                print(f"{name}: {'agrees' if agrees else 'DISAGREES'} to {error:.0e} of the peaks")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
