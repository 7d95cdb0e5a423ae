#!/usr/bin/env bash
# run.sh rxn|net|data|archive [SECONDS] fuzzes one reader and the derivation, starting from the project's own models.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
case ${1:-} in
  rxn) seeds=(examples stdlib tests/cases/language tests/cases/delay) longest=80 ;;
  net) seeds=(tests/fuzz/net) longest=400 ;;
  data) seeds=(tests/fuzz/data) longest=200 ;;
  archive) seeds=(tests/fuzz/archive) longest=2000 ;;
  *) echo "usage: tests/fuzz/run.sh rxn|net|data|archive [SECONDS]" >&2 && exit 2 ;;
esac
./dev install build test clang
cmake --preset fuzz >/dev/null
cmake --build build-fuzz --target rxn_fuzz
rm -rf build-fuzz/seeds
mkdir -p "build-fuzz/$1" build-fuzz/seeds
tests/fuzz/seeds.py "$1" build-fuzz/seeds "${seeds[@]}"
export RXN_READER=$1 ASAN_OPTIONS=intercept_memcmp=0:malloc_context_size=0:quarantine_size_mb=16
build-fuzz/rxn_fuzz -max_total_time="${2:-600}" -max_len="$longest" -dict=tests/fuzz/words.dict -use_memmem=0 -entropic=0 -timeout=20 \
  -artifact_prefix=build-fuzz/ "build-fuzz/$1" build-fuzz/seeds
