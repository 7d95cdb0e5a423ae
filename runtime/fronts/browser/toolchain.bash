# Sourced by ./dev. prepare_toolchain puts an Emscripten on the PATH, and sets $browser_libraries to a folder with the
# engine's libraries as WebAssembly. What it fetches comes from the machine's own Debian mirror, checked by Debian's keys,
# and stays in the user's cache.
browser_folder=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
browser_cache=${XDG_CACHE_HOME:-$HOME/.cache}/rxnrun

# The oldest that was tried. Debian 12's 3.1.6 lacks std::ranges.
least_emscripten=3.1.69

emscripten_version() {
  emcc -dumpversion 2>/dev/null | cut -d- -f1
}

# apt, with Debian 13's packages and Debian 12's sources. It leaves the system's own lists alone.
cached_apt() {
  local state=$browser_cache/apt keys=/usr/share/keyrings/debian-archive-keyring.gpg mirror
  local options=(-qq -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o Dir::State::Lists="$state/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$state"
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3)
  if [[ -z ${has_apt_lists:-} ]]; then
    # shellcheck disable=SC2016 # apt fills this in
    mirror=${RXN_DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -1)}
    if [[ -z $mirror ]]; then
      echo "dev: apt names no Debian mirror; run 'sudo apt-get update', or give one in RXN_DEBIAN_MIRROR" >&2
      return 1
    fi
    mkdir -p "$state/lists/partial" "$state/archives/partial"
    printf "%s [signed-by=$keys] %s %s main\n" deb "$mirror" trixie deb-src "$mirror" bookworm >"$state/sources.list"
    apt-get "${options[@]}" update
    has_apt_lists=yes
  fi
  apt-get "${options[@]}" "$@"
}

# Debian 13's package is Python and ready-made system libraries, and works with Debian 12's Clang 19. The page is linked
# without Binaryen, so that is not needed.
use_cached_emscripten() {
  local home=$browser_cache/emscripten
  install_groups emscripten
  if [[ ! -f $home/.emscripten ]]; then
    echo "dev: setting up Emscripten in $home"
    rm -rf "$home" "$home.new"
    mkdir -p "$home.new"
    pushd "$home.new" >/dev/null || return
    cached_apt download emscripten
    dpkg-deb --fsys-tarfile emscripten_*.deb | tar -x --exclude lto --exclude lto-pic --exclude pic ./usr/share/emscripten
    mv usr/share/emscripten "$home"
    popd >/dev/null || return
    rm -rf "$home.new"
  fi
  export PATH=$home:$PATH EM_CONFIG=$home/.emscripten EM_CACHE=$home/cache
}

# They travel in the page.
keep_notices() {
  local notice
  mkdir -p "$browser_libraries/notices"
  for notice in expat/COPYING flint/LICENSE gmp/COPYING.LESSERv3 gmp/COPYINGv3 libsbml/COPYING.txt sundials/LICENSE \
    suitesparse/{AMD,BTF,COLAMD,KLU}/Doc/License.txt utf8proc/LICENSE.md libyaml/License zlib/LICENSE; do
    cp "$notice" "$browser_libraries/notices/${notice//\//-}"
  done
}

build_libraries() {
  local work=$browser_libraries.work tools flags archive
  echo "dev: compiling the libraries for the browser in $browser_libraries"
  rm -rf "$browser_libraries" "$work"
  mkdir -p "$work"
  pushd "$work" >/dev/null || return
  cached_apt source --download-only gmp mpfr4 flint flint-arb sundials suitesparse utf8proc expat libsbml libyaml zlib
  for archive in *.orig.tar.*; do
    [[ $archive != *.asc ]] || continue
    mkdir "${archive%%_*}"
    tar -xf "$archive" -C "${archive%%_*}" --strip-components 1
  done
  # emcc takes longer to start than Clang takes over most of these files.
  tools=$(emcc -v 2>&1 | sed -n 's/^InstalledDir: //p')
  flags=$(emcc --cflags -fwasm-exceptions)
  cmake -S "$browser_folder/libraries" -B build -G Ninja -DSOURCES="$work" -DCMAKE_INSTALL_PREFIX="$browser_libraries" \
    -DLLVM_TOOLS="$tools" -DTARGET_FLAGS="$flags" >/dev/null
  cmake --build build --parallel "$(getconf _NPROCESSORS_ONLN)" >build.log || { grep -A20 FAILED build.log && return 1; }
  cmake --install build >/dev/null
  keep_notices
  popd >/dev/null || return
  touch "$browser_libraries/complete"
  rm -rf "$work"
}

prepare_toolchain() {
  printf '%s\n' "$least_emscripten" "$(emscripten_version)" | sort -VC || use_cached_emscripten
  browser_libraries=$browser_cache/libraries-$(emscripten_version)-$(cat "$browser_folder"/libraries/* | sha256sum | cut -c1-8)
  [[ -f $browser_libraries/complete ]] || build_libraries
}
