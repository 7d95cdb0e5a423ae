#!/usr/bin/env bash
# run.sh rxn|net|data [SECONDS] fuzzes one reader and the derivation, starting from the project's own models.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
case ${1:-} in
  rxn) seeds=(examples stdlib tests/cases/language) ;;
  net) seeds=(tests/fuzz/net) ;;
  data) seeds=(tests/fuzz/data) ;;
  *) echo "usage: tests/fuzz/run.sh rxn|net|data [SECONDS]" >&2 && exit 2 ;;
esac
./dev install build test clang
cmake --preset fuzz >/dev/null
cmake --build build-fuzz --target rxn_fuzz
mkdir -p "build-fuzz/$1"
build-fuzz/rxn_fuzz -max_total_time="${2:-600}" -max_len=2000 -timeout=20 -artifact_prefix=build-fuzz/ "build-fuzz/$1" "${seeds[@]}"
