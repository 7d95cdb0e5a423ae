#!/usr/bin/env python3
"""seeds.py KIND TARGET FOLDER... makes short inputs from the folders' files, as a short input is quick to try."""
import gzip
import io
import re
import sys
import zipfile
from pathlib import Path


def archives(files):
    yield gzip.compress(b"A -1-> B")
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", method) as archive:
            for path in files:
                archive.write(path, path.name)
        yield packed.getvalue()


def passages(files):
    for path in files:
        lines = [line for line in re.sub(rb"\s*#.*", b"", path.read_bytes()).splitlines() if line]
        yield from (b"\n".join(lines[first:first + 3]) for first in range(0, len(lines), 2) if path.suffix == ".rxn")


kind, target, *folders = sys.argv[1:]
sources = sorted(path for folder in folders for path in Path(folder).iterdir() if path.is_file())
make = {"archive": archives, "rxn": passages}.get(kind, lambda files: map(Path.read_bytes, files))
for number, seed in enumerate(make(sources)):
    (Path(target) / str(number)).write_bytes(seed)
