"""The `%%rxn` cell of IPython and Jupyter."""
import sys
import warnings
from typing import Any

from ._check import check
from ._errors import UsageError
from ._model import Model

_COMMANDS = ("report", "equations", "simulate", "plot", "reactions", "scan", "bifurcation", "convert", "check", "live",
             "model")


def _read_line(line: str) -> tuple[str, list[str], dict[str, Any]]:
    """The command, its operands and its options, from words as on the command line."""
    import shlex
    try:
        words = shlex.split(line, comments=True)
    except ValueError as error:
        raise UsageError(f"the line of %%rxn cannot be read: {error}") from None
    command = words.pop(0) if words and not words[0].startswith("-") else "report"
    if "--help" in words:
        raise UsageError("%%rxn has no option '--help'\n  help: run a cell with %%rxn? in it")
    if command not in _COMMANDS:
        raise UsageError(f"%%rxn has no command '{command}'\n  help: choose among {', '.join(_COMMANDS)}; "
                         "--as NAME keeps the model in a variable")
    operands: list[str] = []
    options: dict[str, Any] = {}
    while words:
        word = words.pop(0)
        if not word.startswith("--") and word != "-o":
            operands.append(word)
            continue
        name, sign, attached = word.removeprefix("--").partition("=")
        name = "output" if word == "-o" else name.replace("-", "_")
        has_next = bool(words) and not words[0].startswith("--") and words[0] != "-o"
        value = attached if sign else words.pop(0) if has_next else True
        options[name] = [*options.get(name, []), value] if name in ("set", "select", "hide") else value
    if operands and command not in ("scan", "bifurcation", "plot"):
        raise UsageError(f"'{operands[0]}' was not expected here\n  help: the model goes on the lines below")
    return command, operands, options


def _run_cell(line: str, cell: str, variables: dict[str, Any]) -> Any:
    command, operands, options = _read_line(line)
    name = options.pop("as", None)
    if name is not None and not (isinstance(name, str) and name.isidentifier()):
        raise UsageError("--as needs the name of a variable")
    # With a line for the magic, messages count lines as the cell does.
    text = "\n" + cell
    if command == "check":
        findings = check(text, name="cell.rxn", **options)
        if name is not None:
            variables[name] = Model(findings.get("text", text), name="cell.rxn", set=options.get("set"))
        return findings
    model = Model(text, name="cell.rxn", set=options.pop("set", None))
    if name is not None:
        variables[name] = model
    if command != "model":
        return getattr(model, command)(*operands, **options)
    if options:
        raise UsageError(f"'model' has no option '{next(iter(options))}'")
    return model


def load_ipython_extension(shell: Any) -> None:
    """Registers `%%rxn`. Importing rxnrun does so too."""

    def rxn(line: str, cell: str) -> Any:
        """%%rxn [COMMAND] [OPTIONS] [--as NAME]

        Runs the model in the cell. The commands and options are those of the command line, and the default is the
        report. `live` gives the page with sliders, and `model` only typesets. `--as NAME` keeps the model in a
        variable.
        """
        # Python would blame one line of IPython for every cell's warnings, and so show each only once.
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
            return _run_cell(line, cell, shell.user_ns)

    shell.register_magic_function(rxn, "cell")


def register_if_in_ipython() -> None:
    shell = sys.modules["IPython"].get_ipython() if sys.modules.get("IPython") else None
    if shell is not None:
        load_ipython_extension(shell)
