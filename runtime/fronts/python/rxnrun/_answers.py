"""Results that are words, or JSON, and how a notebook shows them."""
import json
from typing import Any

from ._options import FilePath
from ._picture import Picture
from ._question import Question, write_whole

# A notebook that is not trusted, or a preview of one, drops the frame and shows this.
_WITHOUT_FRAME = "Run this cell to see its output."


def escaped(text: str) -> str:
    import html
    return html.escape(text)


class Text(str):
    """Text that a notebook shows as it is, without quotes."""

    _question: Question | None = None

    def save(self, path: FilePath) -> None:
        """Writes it, whole or not at all. A command's result takes the format that the file's ending names."""
        if self._question is None:
            write_whole(path, self.encode(), None)
        else:
            self._question.save(path)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(self.rstrip("\n"))


def text_answer(question: Question, format: str) -> Text:
    text = Text(question.render(format).decode())
    text._question = question
    return text


class Answer(dict[str, Any]):
    """A dict with the keys of the command's `--json`. Printing it gives the command's text."""

    def __init__(self, question: Question) -> None:
        super().__init__(json.loads(question.render("json")))
        self._question = question

    def render(self, format: str) -> Text:
        """Works it out again as "text" or "json"; a report also as "html", and equations as "latex"."""
        return text_answer(self._question, format)

    def save(self, path: FilePath) -> None:
        """Writes the format that the file's ending names. The file is replaced whole or not at all."""
        self._question.save(path)

    def __str__(self) -> str:
        return self.render("text").rstrip("\n")

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))


class Equations(Answer):
    """The equations, the Jacobian, and what follows from them in symbols."""


class Report(Answer):
    """The equations, equilibria, stability and a run. A notebook shows it as the lesson, with pictures."""

    def _repr_html_(self) -> str:
        # The frame keeps the lesson's style apart from the notebook's. It runs no script, and takes its page's height.
        fit = ("const page = this.contentDocument.documentElement; "
               "new ResizeObserver(() => this.style.height = page.offsetHeight + 2 + 'px').observe(page)")
        return (f'<iframe title="The lesson" sandbox="allow-same-origin" style="width: 100%; height: 900px; border: 0" '
                f'onload="{escaped(fit)}" srcdoc="{escaped(self.render("html"))}">{_WITHOUT_FRAME}</iframe>')


class Pictured(Answer):
    """An answer with a picture. A notebook shows that and its text."""

    @property
    def picture(self) -> Picture:
        """The bifurcation diagram; or a fit's data, curves and residuals."""
        return Picture(self._question)

    def _repr_html_(self) -> str:
        svg = self.picture.svg
        return f'{svg[svg.index("<svg"):]}<pre>{escaped(str(self))}</pre>'


class Diagram(Pictured):
    """The equilibria and cycles over one range or two."""


class Page:
    """The live page with the model in it, as one file that computes in the browser. A notebook shows it."""

    def __init__(self, question: Question, height: int) -> None:
        self._question = question
        self._height = int(height)
        #: The whole file.
        self.html = question.render("html").decode()

    def save(self, path: FilePath) -> None:
        """Writes the `.html` file, whole or not at all."""
        self._question.save(path)

    def __repr__(self) -> str:
        return "<rxnrun.Page: a notebook shows it, and save('page.html') writes it>"

    def _repr_html_(self) -> str:
        return (f'<iframe title="The live page" sandbox="allow-scripts allow-downloads allow-modals" '
                f'style="width: 100%; height: {self._height}px; border: 0" srcdoc="{escaped(self.html)}">'
                f'{_WITHOUT_FRAME}</iframe>')
