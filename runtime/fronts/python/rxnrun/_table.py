"""Results that are columns of numbers."""
import io
from typing import TYPE_CHECKING, Any

import numpy as np

from ._engine import Array
from ._errors import UsageError
from ._options import FilePath
from ._picture import Picture
from ._question import Question, ending_of, write_whole

if TYPE_CHECKING:
    import pandas

_MOST_SHOWN = 10


class Table(dict[str, Array]):
    """The columns of the command's CSV, as a dict of NumPy arrays."""

    def __init__(self, question: Question) -> None:
        reply = question.ask("columns")
        self._question = question
        for index, name in enumerate(reply.names):
            # As pandas reads such a CSV, since a species may be called "time".
            key, repeat = name, 0
            while key in self:
                repeat += 1
                key = f"{name}.{repeat}"
            self[key] = reply.column(index)
        #: False if a run stopped early. A RunWarning has then said why.
        self.finished = question.finished
        #: What the command line would remark, such as the end time that it chose.
        self.notes = question.notes
        #: Of random runs, to repeat them; else None.
        self.seed: int | None = question.request.get("seed")

    def __missing__(self, name: str) -> Array:
        names = ", ".join(list(self)[:_MOST_SHOWN]) + (" and more" if len(self) > _MOST_SHOWN else "")
        raise KeyError(f"there is no column {name!r}; there are {names}")

    def __eq__(self, other: Any) -> bool:
        return (isinstance(other, dict) and list(self) == list(other)
                and all(np.array_equal(self[name], other[name], equal_nan=True) for name in self))

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __repr__(self) -> str:
        def cells(name: str) -> list[str]:
            column = self[name]
            parts = [column] if len(column) <= 12 else [column[:5], column[-5:]]
            texts = [name, *" ... ".join(" ".join(f"{value:.6g}" for value in part) for part in parts).split()]
            return [text.rjust(max(map(len, texts))) for text in texts]

        rows = len(next(iter(self.values()), ()))
        size = f"[{rows} rows, {len(self)} columns{'' if self.finished else '; unfinished'}]"
        return "\n".join([*map("  ".join, zip(*map(cells, list(self)[:_MOST_SHOWN]))), size, *self.notes])

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame with the same columns."""
        import pandas
        return pandas.DataFrame(self)

    @property
    def picture(self) -> Picture:
        """Of a scan: curves for one name, or a heat map for two. It makes the runs again."""
        if self._question.request["command"] != "scan":
            raise UsageError("only a scan has a picture\n  help: the model's plot() draws a run")
        return Picture(self._question)

    def save(self, path: FilePath) -> None:
        """Writes a `.csv` file, or a scan's picture. The file is replaced whole or not at all."""
        if ending_of(path) != ".csv":
            return self._question.save(path)
        import csv
        # A spreadsheet must not take a name for a formula.
        header = [" " + name if name.startswith(tuple("=+-@")) else name for name in self]
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([header, *zip(*(c.tolist() for c in self.values()))])
        write_whole(path, text.getvalue().encode(), self._question.model)
