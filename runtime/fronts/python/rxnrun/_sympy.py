"""The engine's expression trees as SymPy's."""
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import sympy


class Symbolic(NamedTuple):
    """A model's equations over plain symbols that have its names. The time is `t`."""

    #: Each species' symbol, with its rate of change.
    equations: "dict[sympy.Symbol, sympy.Expr]"
    #: Its rows and columns are in the order of the species.
    jacobian: "sympy.Matrix"


def to_symbolic(species: Sequence[str], trees: dict[str, Any]) -> Symbolic:
    import sympy

    renamed = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max,
               "ceil": sympy.ceiling, "log10": lambda x: sympy.log(x, 10), "rounded": sympy.N,
               "t": lambda: sympy.Symbol("t"), "pi": lambda: sympy.pi, "infinity": lambda: sympy.oo,
               "nan": lambda: sympy.nan, "delay": sympy.Function("delay")}
    comparisons = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
    connectives = {"and": sympy.And, "or": sympy.Or, "not": sympy.Not}

    # To rxnrun a truth value is the number 1 or 0, and to SymPy it is no number.
    def truth(tree: list[Any]) -> Any:
        operation, *operands = tree
        if operation in comparisons:
            return comparisons[operation](*map(number, operands))
        return connectives[operation](*map(truth, operands)) if operation in connectives else sympy.Ne(number(tree), 0)

    def number(tree: list[Any]) -> Any:
        operation, *operands = tree
        if operation == "number":
            return sympy.Rational(operands[0]) / sympy.Rational(operands[1])
        if operation == "name":
            return sympy.Symbol(operands[0])
        if operation == "if":
            return sympy.Piecewise((number(operands[1]), truth(operands[0])), (number(operands[2]), True))
        if operation in comparisons or operation in connectives:
            return sympy.Piecewise((1, truth(tree)), (0, True))
        return (renamed.get(operation) or getattr(sympy, operation))(*map(number, operands))

    jacobian = sympy.zeros(len(species))
    for row, column, tree in trees["jacobian"]:
        jacobian[row, column] = number(tree)
    return Symbolic({sympy.Symbol(name): number(tree) for name, tree in zip(species, trees["rates"])}, jacobian)
