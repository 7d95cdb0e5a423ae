"""A model, with a method for each command."""
import json
import os
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

import numpy as np

from ._answers import Diagram, Equations, Page, Report, Text, text_answer
from ._check import Findings
from ._engine import Array, Reply, Session
from ._errors import ModelError, ModelWarning, UsageError, warn
from ._fit import Fit, data_options
from ._options import FilePath, Settings, as_ranges, as_settings, plain
from ._picture import Picture
from ._question import Question, ending_of
from ._server import Server
from ._sympy import Symbolic, to_symbolic
from ._table import Table

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_Result = TypeVar("_Result", Report, Equations, Table, Diagram, Fit, Page, Text)
Range = str | Mapping[Any, Any]
_UNCHANGING = 'a model never changes; with_values({"a": 2}) gives one with other values'


class _Values(dict[str, float]):
    def __setitem__(self, name: str, value: float) -> None:
        raise TypeError(_UNCHANGING)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _saved(result: _Result, output: FilePath | None) -> _Result:
    if output is not None:
        result.save(output)
    return result


class Model:
    """A model that has been read. It never changes, and threads can share it.

    `text` is `.rxn`, SBML or a BioNetGen network. `name` stands for it in messages, and `files` holds the texts of
    files that it uses; others are read from the disk. `set` changes parameters and starting amounts.

    Each command is a method, with its options as keywords: `max_step=0.1` for `--max-step 0.1`, and `output=` for `-o`.
    All take `set`, `to`, `rtol`, `atol`, `method`, `max_step`, `effort` and `threads`.

    Raises ModelError for a wrong model. A parameter may lack its value until a number is needed.
    """

    def __init__(self, text: str, *, name: str = "model.rxn", files: Mapping[str, str] | None = None,
                 set: Settings | None = None) -> None:
        if not isinstance(text, str):
            raise TypeError(f"Model needs a model's text, not {type(text).__name__}; rxnrun.load reads a file")
        try:
            self._open({"text": text, "name": name, "files": dict(files or {})}, as_settings(set))
        except ModelError as error:
            if os.path.isfile(text) or re.fullmatch(r"[^;=>\n]*\.(rxn|xml|sbml|net)", text):
                raise ModelError(f"'{text}' is a file's name, not a model\n  help: rxnrun.load reads a file",
                                 error.messages) from None
            raise

    def _open(self, given: dict[str, Any], settings: list[str]) -> None:
        self._session = Session()
        self._name: str = given.get("path") or given["name"]
        self._path = os.path.join(os.getcwd(), self._name)
        self._is_file = "path" in given
        self._warned_of: set[str] = set()
        self._describe(settings, {"model": given})

    def _describe(self, settings: list[str], options: dict[str, Any]) -> None:
        self._settings = settings
        self._valued: Reply | None = None
        try:
            reply = self._valued = Question(self, "describe", {**options, "needs_values": True}).ask("json")
        except ModelError as first:
            try:
                reply = Question(self, "describe", options).ask("json")
            except ModelError:
                raise first from None
        self._description: dict[str, Any] = json.loads(reply.data())

    def _described(self, option: str) -> Any:
        return json.loads(Question(self, "describe", {option: True}).render("json"))[option]

    @cached_property
    def _sources(self) -> Any:
        return self._described("sources")

    def _is_read_from(self, path: str) -> bool:
        if not os.path.exists(path):
            return False
        own = [self._path] if self._is_file else []
        used = [os.path.join(os.path.dirname(self._path), name) for name in self._sources["files"]]
        return any(os.path.exists(each) and os.path.samefile(each, path) for each in own + used)

    def with_values(self, set: Settings | None = None, **values: Any) -> "Model":
        """The same model with other parameters or starting amounts. Nothing is read or derived again."""
        changed = self.__copy__()
        changed._describe(self._settings + as_settings(set) + as_settings(values), {})
        return changed

    @property
    def title(self) -> str:
        """Empty if it has none."""
        return str(self._description["title"])

    @property
    def text(self) -> Text:
        """What was read, without the values of `set`."""
        return Text(self._sources["text"])

    @property
    def species(self) -> list[str]:
        """Their names, in the order of `start`, `rates` and `jacobian`."""
        return [name for name, _ in self._description["species"]]

    @property
    def _values(self) -> dict[str, float | None]:
        return dict(self._description["parameters"])

    @property
    def parameters(self) -> dict[str, float]:
        """Their values. While one has none, it is left out, and so is any that is worked out from others."""
        return _Values({name: value for name, value in self._values.items() if value is not None})

    @property
    def start(self) -> Array:
        """The starting amounts, as an array that cannot be changed."""
        values = [value for _, value in self._description["species"]]
        if None in values:
            self._with_all_values()
        amounts = np.array(values, dtype=float)
        amounts.flags.writeable = False
        return amounts

    def rates(self, t: float, y: "ArrayLike") -> Array:
        """dy/dt, as `scipy.integrate.solve_ivp` wants it. `y` may have more axes after that of the species."""
        reply, state = self._at(t, y)
        if state.ndim == 1:
            return reply.rates(t, state)
        return np.array([reply.rates(t, each) for each in state.reshape(len(state), -1).T]).T.reshape(state.shape)

    def jacobian(self, t: float, y: "ArrayLike") -> Array:
        """The matrix of ∂(dy/dt)/∂y, for the `jac` of `solve_ivp`. A slope that is not finite is given as zero."""
        reply, state = self._at(t, y)
        if state.ndim != 1:
            raise UsageError(f"the Jacobian needs one state, not an array of shape {state.shape}")
        return reply.jacobian(t, state)

    def _with_all_values(self) -> Reply:
        return self._valued or Question(self, "describe", {"needs_values": True}).ask("json")

    def _at(self, t: float, y: "ArrayLike") -> tuple[Reply, Array]:
        if not isinstance(t, float) and np.ndim(t) > 0:
            raise UsageError("the first argument is the time, as one number\n  help: odeint needs tfirst=True")
        reply, state = self._with_all_values(), np.atleast_1d(np.asarray(y, dtype=float))
        if len(state) != len(self._description["species"]):
            raise UsageError(f"a state needs one number for each of {', '.join(self.species)}, not {len(state)}")
        self._warn_of_events()
        return reply, state

    def _warn_of_events(self) -> None:
        text = "the equations leave out the model's events; simulate() includes them"
        if self._description["events"] > 0 and text not in self._warned_of:
            self._warned_of.add(text)
            warn(text, ModelWarning)

    def to_sympy(self) -> Symbolic:
        """The equations and the Jacobian in SymPy, with the parameters as symbols."""
        self._warn_of_events()
        return to_symbolic(self.species, self._described("trees"))

    def report(self, *, json: bool = True, output: FilePath | None = None, **options: Any) -> Report:
        """The equations, conserved quantities, equilibria, stability and a run, under the keys of `--json`."""
        return _saved(Report(Question(self, "report", options)), output)

    @overload
    def equations(self, *, latex: Literal[False] = ..., **options: Any) -> Equations: ...

    @overload
    def equations(self, *, latex: Literal[True], **options: Any) -> Text: ...

    def equations(self, *, latex: bool = False, json: bool = True, output: FilePath | None = None,
                  **options: Any) -> Equations | Text:
        """The derivation alone, which needs no values: under the keys of `--json`, or with `latex` as LaTeX."""
        question = Question(self, "equations", options)
        return _saved(text_answer(question, "latex"), output) if latex else _saved(Equations(question), output)

    def simulate(self, to: float | str | None = None, *, output: FilePath | None = None, **options: Any) -> Table:
        """The run, in the columns "time" and each species and formula.

        `to` is the end time. Options: `points`, `select`, `sensitivity`, and for random runs `stochastic`, `seed`,
        `runs` and `system_size`.
        """
        return _saved(Table(Question(self, "simulate", {**options, "to": to})), output)

    def plot(self, kind: Literal["time", "phase", "contours", "network", "3d", "section"] | None = None, *,
             data: Any = None, output: FilePath | None = None, **options: Any) -> Picture:
        """A picture; against time by default.

        Options: `axes`, `select`, `log`, `linear`, `log_time`, `backward`, `hide`, `section`, `view`, and those of
        random runs. `data`, with `map` and `from_`, is drawn over it; `fit` says what it may be.
        """
        picture = Picture(Question(self, "plot", {**options, **data_options(data), "kind": kind}))
        if output is None:
            picture.render("svg")
        else:
            picture.save(output)
        return picture

    def scan(self, *ranges: Range, grid: Any = None, output: FilePath | None = None, **options: Any) -> Table:
        """A row for each point of a grid: `scan("a=1:10:100")` or `scan({"a": (1, 10, 100)})`, as from, to and count.

        A list or an array, unlike a tuple, holds the values themselves. Options: `select`, `measure`, `after` and
        `shard`.
        """
        options["grid"] = as_ranges([*ranges, grid], takes_lists=True)
        return _saved(Table(Question(self, "scan", options)), output)

    def bifurcation(self, range: Range | None = None, second: Range | None = None, *, json: bool = True,
                    output: FilePath | None = None, **options: Any) -> Diagram:
        """The equilibria and cycles over `"b=0:5"` or `{"b": (0, 5)}`; with two ranges, the map of their plane.

        `axes` picks the species to draw.
        """
        options["range"] = as_ranges([range, second], takes_lists=False)
        return _saved(Diagram(Question(self, "bifurcation", options)), output)

    def fit(self, data: Any = None, *, json: bool = True, output: FilePath | None = None, **options: Any) -> Fit:
        """The values that best fit a data frame, a dict of columns or a file, with their intervals.

        The first column, or a frame's index, is the time. Options: `estimate`, `noise`, `map`, `from_`, `evaluate`,
        `no_intervals`, `starts`, `seed` and `shard`.
        """
        return _saved(Fit(Question(self, "fit", {**options, **data_options(data)})), output)

    def reactions(self, *, output: FilePath | None = None, **options: Any) -> Text:
        """The `.rxn` text of mass-action reactions that have the same equations."""
        return _saved(text_answer(Question(self, "reactions", options), "rxn"), output)

    def scale(self, *, output: FilePath | None = None, **options: Any) -> Text:
        """The `.rxn` text of the model without dimensions. Its opening comment has the substitutions."""
        return _saved(text_answer(Question(self, "scale", options), "rxn"), output)

    def reduce(self, fast: str | Sequence[str] | None = None, *, output: FilePath | None = None,
               **options: Any) -> Text:
        """The `.rxn` text of the model with the `fast` species at their quasi-steady state."""
        return _saved(text_answer(Question(self, "reduce", {**options, "fast": fast}), "rxn"), output)

    def convert(self, format: Literal["rxn", "sbml"] | None = None, *, output: FilePath | None = None,
                **options: Any) -> Text:
        """The model as `.rxn` text or as SBML. Without a `format`, the ending of `output` chooses."""
        question = Question(self, "convert", options)
        text = text_answer(question, format or ("rxn" if output is None else ending_of(output)))
        if output is not None and question.render(ending_of(output)) != text.encode():
            raise UsageError(f"'{os.fspath(output)}' does not have the ending of the format '{format}'")
        return _saved(text, output)

    def check(self, *, fix: bool = False, json: bool = True, **options: Any) -> Findings:
        """The warnings, and with `fix` the mended text. `rxnrun.check` also takes a text that has errors."""
        return Findings(self._session, Question(self, "check", {**options, "fix": fix}).request)

    def share(self, *, output: FilePath | None = None, **options: Any) -> Page:
        """The live page as one file that computes in the browser. `hide` leaves layers out at first."""
        return self.live(output=output, **options)

    def live(self, *, height: int = 800, output: FilePath | None = None, **options: Any) -> Page:
        """The same page, with its sliders, for a notebook's cell of so many pixels. It adds 5 MB to the notebook."""
        return _saved(Page(Question(self, "share", options), height), output)

    def serve(self, *, no_browser: bool = True, set: Settings | None = None, **options: Any) -> Server:
        """Starts the live page on the model's file, which the page can then edit and save. `port` picks the port."""
        if not self._is_file:
            raise UsageError("serve needs a model from a file\n  help: use rxnrun.load, or live()")
        flags = [f"--set={each}" for each in self._settings + as_settings(set)]
        flags += [f"--{name.replace('_', '-')}={value}" for name, value in plain(options).items() if value is not None]
        server = Server(self._path, flags)
        if not no_browser:
            import webbrowser
            webbrowser.open(server.address)
        return server

    def __repr__(self) -> str:
        return f"<rxnrun.Model {self.title or self._name!r} of {len(self.species)} species>"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {Question(self, 'describe', {}).render('latex').decode().strip()}$"

    def __copy__(self) -> "Model":
        twin = Model.__new__(Model)
        twin.__dict__.update(self.__dict__)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        given = {**self._sources, "name": self._name}
        return _opened, (given, self._settings), {"_path": self._path, "_is_file": self._is_file}

    if not TYPE_CHECKING:  # A checker would take it to allow any attribute.
        def __setattr__(self, name: str, value: object) -> None:
            if not name.startswith("_"):
                raise AttributeError(_UNCHANGING)
            super().__setattr__(name, value)


def _opened(given: dict[str, Any], settings: list[str]) -> Model:
    model = Model.__new__(Model)
    model._open(given, settings)
    return model


def load(path: FilePath, *, set: Settings | None = None) -> Model:
    """Reads a `.rxn`, SBML or BioNetGen file, and the files that it uses, once. Raises ModelError."""
    return _opened({"path": os.fspath(path)}, as_settings(set))


class _Problem(Model):
    """A PEtab problem, of which only a fit can be asked."""

    def _describe(self, settings: list[str], options: dict[str, Any]) -> None:
        self._settings = settings
        self._description = {"title": "", "species": [], "parameters": []}

    def _is_read_from(self, path: str) -> bool:
        return os.path.exists(path) and os.path.samefile(self._path, path)


def fit_petab(path: FilePath, **options: Any) -> Fit:
    """Fits the PEtab problem of this YAML file, with the options of `Model.fit`."""
    problem, given = _Problem.__new__(_Problem), {"path": os.path.abspath(path)}
    problem._open(given, [])
    return problem.fit(model=given, **options)


def examples(name: str | None = None) -> Text:
    """The list of the built-in examples, or the text of one."""
    return Text(Session().ask({"command": "examples", "name": name}).data().decode())


def example(name: str, *, set: Settings | None = None) -> Model:
    """One of the built-in examples."""
    return Model(examples(name), name=name.removesuffix(".rxn") + ".rxn", set=set)
