#!/usr/bin/env bash
# in_bare_debian.sh RELEASE SCRIPT runs a script on a new, bare Debian, in a clone of the last commit at /rxnrun. The
# packages and the page of build/ are in /built. A machine that has been used would hide a missing package.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
((EUID == 0)) || exec sudo --preserve-env "$0" "$@"
"$root/dev" install bare

# shellcheck disable=SC2016 # apt fills this in
mirror=${RXN_DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -1)}
bare=$(mktemp -d "$root/build-bare.XXXXXX")
trap 'rm -rf --one-file-system "$bare"' EXIT
chmod 755 "$bare"
# Its mounts end with it.
unshare --mount debootstrap --variant=minbase "$1" "$bare" "${mirror:-http://deb.debian.org/debian}" >/dev/null
echo force-unsafe-io >"$bare/etc/dpkg/dpkg.cfg.d/throwaway"
cp /etc/hosts "$bare/etc/hosts"
cp /etc/ssl/certs/ca-certificates.crt "$bare/etc/trusted-by-host.crt"
git -c safe.directory='*' clone --quiet "file://$root" "$bare/rxnrun"
mkdir "$bare/built"
find "$root/build" -maxdepth 1 \( -name '*.deb' -o -name '*.whl' -o -name rxnrun.html \) -exec cp -t "$bare/built" {} +

# shellcheck disable=SC2016 # for the inner shell
unshare --mount bash -euc '
  mount -t proc proc "$0/proc"
  mount -t devpts -o newinstance,ptmxmode=666 devpts "$0/dev/pts"
  mount -t tmpfs tmpfs "$0/dev/shm"
  exec chroot "$0" env --chdir=/rxnrun -u TMPDIR -u PIP_FIND_LINKS HOME=/root PATH=/usr/sbin:/usr/bin \
    {PIP_CERT,REQUESTS_CA_BUNDLE}=/etc/trusted-by-host.crt DEBIAN_FRONTEND=noninteractive \
    bash -euo pipefail -c "$1"' "$bare" "$2"
