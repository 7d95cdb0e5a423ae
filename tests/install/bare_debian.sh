#!/usr/bin/env bash
# bare_debian.sh MIRROR, as root, proves the package's dependencies and then the README's two commands on a bare
# Debian 12. A machine that has been used would hide a missing package.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

"$root/dev" package
bare=$(mktemp -d "$root/build-bare.XXXXXX")
trap 'umount "$bare/dev/pts" "$bare/proc" || true; rm -rf --one-file-system "$bare"' EXIT
debootstrap --variant=minbase bookworm "$bare" "${1:?give the address of a Debian mirror}"
chmod 755 "$bare"
echo "127.0.0.1 localhost" >"$bare/etc/hosts"
mount -t proc proc "$bare/proc"
mount -t devpts -o newinstance,ptmxmode=666 devpts "$bare/dev/pts"
git clone --quiet "$root" "$bare/rxnrun"
cp "$root"/build/rxnrun_*.deb "$bare/rxnrun.deb"

chroot "$bare" bash -euc '
  apt-get update -qq
  apt-get install -qq --no-install-recommends /rxnrun.deb
  /rxnrun/tests/install/try.sh /usr
  apt-get remove -qq --autoremove rxnrun
  cd /rxnrun
  ./dev run examples/rabbits_foxes.rxn
  ./dev test'
