#!/usr/bin/env bash
# run.sh rxn|net|data|archive [SECONDS] fuzzes one reader and the derivation, starting from the project's own models.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
case ${1:-} in
  rxn) seeds=(examples stdlib tests/cases/language) ;;
  net) seeds=(tests/fuzz/net) ;;
  data) seeds=(tests/fuzz/data) ;;
  archive) seeds=(build-fuzz/archive-seeds) ;;
  *) echo "usage: tests/fuzz/run.sh rxn|net|data|archive [SECONDS]" >&2 && exit 2 ;;
esac
./dev install build test clang
cmake --preset fuzz >/dev/null
cmake --build build-fuzz --target rxn_fuzz
mkdir -p "build-fuzz/$1" build-fuzz/archive-seeds
python3 - <<'END'
import gzip, pathlib, zipfile
folder = pathlib.Path("build-fuzz/archive-seeds")
(folder / "a.gz").write_bytes(gzip.compress(b"A -1-> B"))
for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / f"{method}.zip", "w", method) as archive:
        for path in sorted(pathlib.Path("tests/fuzz/archive").iterdir()):
            archive.write(path, path.name)
END
build-fuzz/rxn_fuzz -max_total_time="${2:-600}" -max_len=2000 -timeout=20 -artifact_prefix=build-fuzz/ "build-fuzz/$1" "${seeds[@]}"
