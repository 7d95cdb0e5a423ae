"""The command `serve`, which is a process of its own."""
from typing import Any

from ._answers import escaped
from ._errors import UsageError, without_opening

_running: set["Server"] = set()


def _end(process: Any, log: Any) -> None:
    process.terminate()
    process.communicate()
    log.close()


class Server:
    """The live page on this machine. It runs until `stop`, the end of a `with` block, or the end of Python."""

    def __init__(self, path: str, flags: list[str]) -> None:
        import subprocess
        import tempfile
        import weakref

        from _rxnrun_command import PROGRAM

        log = tempfile.TemporaryFile("w+")
        # In a group of its own, so that interrupting a cell leaves it running.
        process = subprocess.Popen([PROGRAM, "serve", path, "--no-browser", *flags], stdin=subprocess.DEVNULL,
                                   stdout=subprocess.PIPE, stderr=log, text=True, start_new_session=True)
        self._end = weakref.finalize(self, _end, process, log)
        assert process.stdout is not None
        #: Open this in a browser.
        self.address = process.stdout.readline().strip()
        if not self.address:
            process.wait()
            log.seek(0)
            raise UsageError(without_opening(log.read().strip()))
        _running.add(self)

    def stop(self) -> None:
        """Ends the server."""
        _running.discard(self)
        self._end()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<rxnrun.Server at {self.address}>"

    def _repr_html_(self) -> str:
        return '<a href="{0}" target="_blank">{0}</a>'.format(escaped(self.address))
