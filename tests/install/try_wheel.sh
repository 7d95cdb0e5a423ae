#!/usr/bin/env bash
# try_wheel.sh WHEEL, or a git URL, installs it in a new environment outside the checkout, and runs the command, the
# notebook and the package's tests there. PYTHON names another interpreter.
set -euo pipefail
tests=$(cd "$(dirname "${BASH_SOURCE[0]}")/../python" && pwd)
source=$1
[[ ! -f $source ]] || source=$(realpath "$source")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
"${PYTHON:-/usr/bin/python3}" -m venv environment
PATH=$work/environment/bin:$PATH

pip install --quiet --no-compile "$source"
[[ $(pip list --format freeze --exclude pip --exclude setuptools | cut -d= -f1 | xargs) == "numpy rxnrun" ]]
rxnrun examples rabbits_foxes >model.rxn
[[ $(rxnrun model.rxn) == *"neutral centre"* ]]
rxnrun convert model.rxn -o model.xml
# The text must be set in a real font, and with no complaint, even where the system has none.
[[ -z $(rxnrun plot model.xml -o picture.png 2>&1) ]]
python -c 'import rxnrun; pdf = rxnrun.load("model.xml").plot().render("pdf"); assert b"/FontFile" in pdf'
[[ $source == git+* ]] || rxnrun share model.rxn -o page.html

pip install --quiet --no-compile "rxnrun[test]"
cp -r "$tests" tests
cd tests
python -m unittest
echo "$1 works with $(python --version)"
