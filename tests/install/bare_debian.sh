#!/usr/bin/env bash
# bare_debian.sh [RELEASE...] tries every way of installing on a bare Debian 12 and 13: the wheel, the Debian package if
# it is for that release, pip from a git URL, and the README's two commands.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
(($# > 0)) || set -- bookworm trixie

"$here/../../dev" package
"$here/../../dev" wheel
for release in "$@"; do
  package=
  if grep -qx "VERSION_CODENAME=$release" /etc/os-release; then
    package='apt-get install -qq --no-install-recommends /built/rxnrun_*.deb >/dev/null
             tests/install/try.sh /usr
             apt-get remove -qq --autoremove rxnrun >/dev/null'
  fi
  "$here/in_bare_debian.sh" "$release" "
    ./dev install wheel
    tests/install/try_wheel.sh /built/*.whl
    $package
    ./dev run examples/rabbits_foxes.rxn
    ./dev test
    apt-get install -qq --no-install-recommends git >/dev/null
    tests/install/try_wheel.sh git+file:///rxnrun"
done
