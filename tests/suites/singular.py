#!/usr/bin/env python3
"""Checks the lists of equilibria that intervals prove whole against Singular's solutions, on seeded random models.

    apt-get install singular
    PYTHONPATH=tests/program tests/suites/singular.py build/rxnrun 200
"""
import json
import math
import re
import subprocess
import sys
from collections import Counter
from typing import Any

import sympy
from random_models import random_model

# It rests at one value, and its rate keeps the program's own exact algebra out.
BYSTANDER = "species Q; Q' = exp(-Q) - Q\n"


def singular_roots(report: dict[str, Any], values: dict[str, float], species: list[str]) -> list[list[float]] | None:
    """The real solutions without a negative amount. None for a family, or if Singular takes too long."""
    exact = {name: sympy.Rational(repr(value)) for name, value in values.items()}
    names = {name: sympy.Symbol(name) if name in species else value for name, value in exact.items()}
    rates = [sympy.cancel(sympy.sympify(report["equations"][name], names, rational=True)) for name in species]
    equations = [sympy.numer(rate) for rate in rates]
    equations.append(1 - sympy.Symbol("u") * sympy.lcm([sympy.denom(rate) for rate in rates]))
    equations += [sum(sympy.nsimplify(weight) * (names[name] - exact[name])
                      for name, weight in law["coefficients"].items()) for law in report["conservation_laws"]]
    ideal = ",".join(str(sympy.Poly(each, *map(sympy.Symbol, [*species, "u"])).clear_denoms()[1].as_expr())
                     for each in equations).replace("**", "^")
    script = f"""LIB "solve.lib"; ring r = 0, ({",".join(species)},u), dp; ideal i = std(ideal({ideal}));
        if (dim(i) > 0) {{ quit; }} print("solved"); if (dim(i) < 0) {{ quit; }}
        def s = solve(i, 60, 1, 1000, "nodisplay"); setring s; int m; int k; int j;
        for (m = 1; m <= size(SOL); m++) {{ for (k = 1; k <= size(SOL[m][1]); k++) {{
            for (j = 1; j <= {len(species)}; j++) {{ number z = SOL[m][1][k][j];
                print("part " + string(repart(z)) + " " + string(impart(z))); kill z; }} }} }} quit;"""
    try:
        output = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True, timeout=10).stdout
    except subprocess.TimeoutExpired:
        return None
    if "solved" not in output or "?" in output:
        return None
    parts = [complex(float(real), float(imaginary)) for real, imaginary in re.findall(r"part (\S+) (\S+)", output)]
    roots = [parts[k:k + len(species)] for k in range(0, len(parts), len(species))]
    return [[z.real for z in root] for root in roots if all(abs(z.imag) < 1e-25 and z.real > -1e-25 for z in root)]


def outcome(program: str, seed: int) -> str:
    model = random_model(seed, ["mass_action", "saturating"][seed % 2], spread=1e4 if seed % 3 == 0 else 1)
    report = json.loads(subprocess.run([program, "-", "--json"], input=BYSTANDER + model.text(), capture_output=True,
                                       text=True, check=True).stdout)
    found = report["equilibria"]
    if not found["complete"]:
        return "not proved"
    expected = singular_roots(report, {name: value.number for name, value in model.values.items()}, model.species)
    if expected is None or report["sinks"]:
        return "not compared"
    listed = [[point["state"][name] for name in model.species] for point in found["points"]]
    agrees = len(listed) == len(expected) and not found["families"] and all(
        any(all(math.isclose(a, b, rel_tol=1e-8, abs_tol=1e-25) for a, b in zip(root, state)) for state in listed)
        for root in expected)
    if not agrees:
        print(f"seed {seed}: listed {listed}, but Singular has {expected}")
    return "agree" if agrees else "wrong"


if __name__ == "__main__":
    counts = Counter(outcome(sys.argv[1], seed) for seed in range(int(sys.argv[2])))
    print(", ".join(f"{count} {name}" for name, count in counts.most_common()))
    sys.exit(counts["wrong"] > 0)
