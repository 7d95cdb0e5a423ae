"""Puts the live page and the engine into one file: bundle.py ENGINE_FOLDER NOTICES OUTPUT."""
import base64
import gzip
import hashlib
import html
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "web" / "page"
CODEMIRROR = Path("/usr/share/javascript/codemirror/lib")
FROM_THE_MACHINE = ["libjs-codemirror", "libboost-dev", "libeigen3-dev", "libfmt-dev", "libxsimd-dev",
                    "nlohmann-json3-dev", "tao-pegtl-dev"]


def minified(*arguments: str | Path) -> str:
    command = ["esbuild", "--minify", "--target=es2020", "--log-level=warning", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def packed(name: str, data: bytes) -> str:
    text = base64.b64encode(gzip.compress(data, mtime=0)).decode()
    return f'<script id="{name}" type="text/plain">{text}</script>\n'


def replaced(page: str, old: str, new: str) -> str:
    if page.count(old) != 1:
        sys.exit(f"bundle.py: index.html must have {old} once")
    return page.replace(old, new)


def bundle(engine: Path, notices: str) -> str:
    # The copy is taken before any script has changed the page, so that the page can save itself.
    script = ("window.pristinePage = document.documentElement.cloneNode(true);"
              + minified(CODEMIRROR / "codemirror.js") + minified(PAGE / "main.js", "--bundle"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (f"default-src 'none'; script-src 'sha256-{digest}' 'wasm-unsafe-eval'; worker-src blob:; "
              "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'")
    page = (PAGE / "index.html").read_text(encoding="utf-8")
    page = replaced(page, "<title>", f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n<title>')
    for style in (HERE.parents[1] / "output/report/lesson.css", CODEMIRROR / "codemirror.css", PAGE / "page.css"):
        page = replaced(page, f'<link rel="stylesheet" href="{style.name}">',
                        f'<style id="{style.stem}-style">{minified(style)}</style>')
    for tag in ('<script src="codemirror.js" defer></script>\n', '<script src="main.js" type="module"></script>\n'):
        page = replaced(page, tag, "")
    worker = (engine / "engine.js").read_bytes() + (HERE / "worker.js").read_bytes()
    return replaced(page, "</body>", (
        f'<footer><details><summary>Licences</summary><pre>{html.escape(notices)}</pre></details></footer>\n'
        '<script id="handout" type="text/plain"></script>\n'
        + packed("worker-code", worker) + packed("engine-code", (engine / "engine.wasm").read_bytes())
        + f"<script>{script}</script>\n</body>"))


def main(engine: Path, notices: Path, output: Path) -> None:
    texts = {"What is inside": HERE / "NOTICE", "rxnrun": HERE.parents[2] / "LICENSE",
             **{path.name: path for path in sorted(notices.iterdir())},
             **{name: Path("/usr/share/doc", name, "copyright") for name in FROM_THE_MACHINE}}
    whole = "\n\n".join(f"== {name} ==\n{path.read_text(encoding='utf-8', errors='replace')}"
                        for name, path in texts.items() if path.exists())
    draft = output.with_suffix(".new")
    draft.write_text(bundle(engine, whole), encoding="utf-8")
    os.replace(draft, output)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))
