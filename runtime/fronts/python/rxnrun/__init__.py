"""Write the reactions; rxnrun derives the equations, runs them, and finds every equilibrium and its stability.

>>> import rxnrun
>>> model = rxnrun.Model("R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = 1; R = 2; F = 1")
>>> [point["type"] for point in model.report()["equilibria"]["points"]]
['saddle', 'centre']
>>> model.simulate(to=20, points=201, set={"a": 2})["R"].shape
(201,)
"""
# Modules that a first run does not need, even the standard library's, are imported where they are used. Together they
# would take longer than the engine takes to load and answer.
from ._answers import Answer, Diagram, Equations, Page, Report, Text
from ._check import Findings, check
from ._engine import VERSION as __version__
from ._errors import Error, ModelError, ModelWarning, RunWarning, UsageError
from ._fit import Fit
from ._magic import load_ipython_extension, register_if_in_ipython
from ._model import Model, example, examples, fit_petab, load
from ._picture import Picture, Series
from ._server import Server
from ._sympy import Symbolic
from ._table import Table

__all__ = ["Answer", "Diagram", "Equations", "Error", "Findings", "Fit", "Model", "ModelError", "ModelWarning",
           "Page", "Picture", "Report", "RunWarning", "Series", "Server", "Symbolic", "Table", "Text", "UsageError",
           "__version__", "check", "example", "examples", "fit_petab", "load", "load_ipython_extension"]

register_if_in_ipython()
