"""Makes a wheel stand alone: finish_wheel.py WHEEL FOLDER. It replaces any older wheel in the folder."""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import auditwheel.main
import auditwheel.policy
from auditwheel.libc import Libc

# manylinux counts on these too, but a small system lacks them, and our copy of GIO needs its own version of GLib.
ALSO_COPIED = re.compile(r"lib(X|g[a-z]+-2\.0)")


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def stand_in_for_ntl(folder: Path) -> None:
    """Debian's FLINT loads NTL only to convert to its types, which rxnrun never asks. That would be a quarter of the
    time to import the package, and would bring in gf2x, which is GPL. A library of stubs takes its name."""
    flint = output_of("cc", "-print-file-name=libflint.so").strip()
    needed = re.search(r"\[(libntl\.so[.\d]*)\]", output_of("readelf", "--dynamic", flint))
    if needed is None:
        return
    symbols = output_of("readelf", "--wide", "--dyn-syms", flint)
    stubs = [f"__thread void* {name};" if kind == "TLS" else f"void {name}(void) {{ __builtin_trap(); }}"
             for kind, name in re.findall(r"(\w+) +GLOBAL +DEFAULT +UND (\w*(?:3NTL|_ntl_)\w*)", symbols)]
    folder.mkdir()
    (folder / "stubs.c").write_text("\n".join(stubs))
    output_of("cc", "-shared", "-fPIC", f"-Wl,-soname,{needed[1]}", folder / "stubs.c", "-o", folder / needed[1])
    os.environ["LD_LIBRARY_PATH"] = str(folder)


def copy_libraries_in(wheel: Path, work: Path) -> Path:
    files = auditwheel.policy._POLICY_JSON_MAP
    policies = json.loads(files[Libc.GLIBC].read_text())
    for policy in policies:
        policy["lib_whitelist"] = [name for name in policy["lib_whitelist"] if not ALSO_COPIED.match(name)]
    files[Libc.GLIBC] = work / "policies.json"
    files[Libc.GLIBC].write_text(json.dumps(policies))
    sys.argv = ["auditwheel", "repair", "--zip-compression-level", "0", "--wheel-dir", str(work), str(wheel)]
    if auditwheel.main.main():
        sys.exit("finish_wheel.py: auditwheel failed")
    return next(work.glob("*.whl"))


def package_of(copy: Path) -> str:
    """auditwheel has put a hash into the library's name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name)
    return output_of("dpkg-query", "--search", f"*/{name}").partition(":")[0]


def add_notices(tree: Path) -> None:
    notices = tree / "rxnrun/share/doc/notices"
    index = []
    for copy in sorted((tree / "rxnrun.libs").iterdir()):
        if copy.name.startswith("libntl"):
            index.append(f"{copy.name}: the notice is ../LICENSE, as it holds only rxnrun's stubs, and none of NTL\n")
            continue
        package = package_of(copy)
        shutil.copyfile(f"/usr/share/doc/{package}/copyright", notices / package)
        source = output_of("dpkg-query", "--show", "--showformat=${source:Package} ${source:Version}\n", package)
        index.append(f"{copy.name}: the notice is {package}, and the source is Debian's {source.splitlines()[0]}\n")
    (notices / "INDEX").write_text("".join(index))


def main(draft: Path, folder: Path) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as name:
        work = Path(name)
        stand_in_for_ntl(work / "stubs")
        repaired = copy_libraries_in(draft, work)
        output_of("wheel", "unpack", "--dest", work / "tree", repaired)
        repaired.unlink()
        [tree] = (work / "tree").iterdir()
        add_notices(tree)
        output_of("wheel", "pack", "--dest-dir", work, tree)
        [finished] = work.glob("*.whl")
        wheel = finished.replace(folder / finished.name)
    for other in set(folder.glob("rxnrun-*.whl")) - {wheel}:
        other.unlink()
    print(wheel)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
