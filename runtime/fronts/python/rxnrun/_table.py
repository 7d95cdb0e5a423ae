"""Results that are columns of numbers."""
import csv
import io
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._engine import Array
from ._errors import UsageError
from ._options import FilePath
from ._picture import Picture
from ._question import Question, ending_of, write_whole

if TYPE_CHECKING:
    import pandas


class Table(Mapping[str, Array]):
    """The columns of the command's CSV, as NumPy arrays by name. `len` counts the columns, as for a dict."""

    def __init__(self, question: Question) -> None:
        reply = question.ask("columns")
        self._question = question
        self._header = reply.names
        self._columns: dict[str, Array] = {}
        for name, column in zip(reply.names, reply.columns()):
            # As pandas reads such a CSV, since a species may be called "time".
            key, repeat = name, 0
            while key in self._columns:
                repeat += 1
                key = f"{name}.{repeat}"
            self._columns[key] = column
        #: False if a run stopped early. A RunWarning has then said why.
        self.finished = question.finished
        #: What the command line would remark, such as the end time that it chose.
        self.notes = question.notes
        #: Of random runs, to repeat them; else None.
        self.seed: int | None = question.request.get("seed")

    def __getitem__(self, name: str) -> Array:
        try:
            return self._columns[name]
        except KeyError:
            raise KeyError(f"there is no column {name!r}; there are {self._names()}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: Any) -> bool:
        return (isinstance(other, Table) and list(self) == list(other)
                and all(self[name].tobytes() == other[name].tobytes() for name in self))

    def __repr__(self) -> str:
        rows = len(next(iter(self.values())))
        state = "" if self.finished else ", unfinished"
        return "\n".join([f"<rxnrun.Table: {rows} rows of {self._names()}{state}>", *self.notes])

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame with the same columns."""
        import pandas
        return pandas.DataFrame(self._columns)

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
        # A spreadsheet must not take a name for a formula.
        header = [" " + name if name.startswith(tuple("=+-@")) else name for name in self._header]
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([header, *zip(*(c.tolist() for c in self.values()))])
        write_whole(path, text.getvalue().encode(), self._question.model)

    def _names(self) -> str:
        most = 12
        return ", ".join(list(self)[:most]) + (f" and {len(self) - most} more" if len(self) > most else "")
