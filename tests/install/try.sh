#!/usr/bin/env bash
# try.sh PREFIX uses each part of an installed rxnrun from an empty folder.
set -euo pipefail
program=$1/bin/rxnrun
client=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../support/ask.c")
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$work"' EXIT
cd "$work"

for file in man/man1/rxnrun.1.gz bash-completion/completions/rxnrun rxnrun/examples/logistic.rxn \
  doc/rxnrun/{NOTICE,notices/{LGPL-2.1,lib{cli11,eigen3,sbml5,suitesparse,xsimd}-dev,nlohmann-json3-dev,tao-pegtl-dev}}; do
  test -s "$1/share/$file"
done

printf 'use ecology\nlogistic(N, 1, 50)\nN = 1\n' >model.rxn
[[ $("$program" model.rxn) == *"N = 50"* ]]
"$program" plot model.rxn -o picture.png
[[ $(head -c 4 picture.png | tail -c 3) == PNG ]]
"$program" convert model.rxn -o model.xml
[[ $("$program" model.xml) == *"N = 50"* ]]
"$program" share model.rxn -o page.html
grep -q '<script id="handout" type="text/plain">.*logistic' page.html

# The library finds its plug-ins too. No C++ header is installed, as it would be a promise.
test -s "$1/include/rxnrun.h" -a -s "$1/lib/librxnrun.so"
[[ -z $(find "$1/include" -ipath '*rxn*' -name '*.hpp') ]]
if command -v cc >/dev/null; then
  cc ${CFLAGS:+"$CFLAGS"} -I"$1/include" "$client" -L"$1/lib" -Wl,-rpath,"$1/lib" -lrxnrun -o ask
  [[ $(./ask '{"command": "plot", "format": "png", "model": {"path": "model.xml"}}') == *$'\n89504e47'* ]]
fi

mkfifo said
"$program" serve model.rxn --no-browser >said &
server=$!
exec 4<said
read -r -t 30 -u 4 line
[[ $line =~ http://127.0.0.1:([0-9]+)(/[^ ]*) ]]
exec 3<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"
printf 'GET %s HTTP/1.1\r\nHost: 127.0.0.1:%s\r\nConnection: close\r\n\r\n' "${BASH_REMATCH[2]}" "${BASH_REMATCH[1]}" >&3
[[ $(cat <&3) == *"200 OK"*"<html"* ]]
echo "$program works"
