# shellcheck shell=bash
# Sourced by the other scripts: installs the system packages that they lack.

# Installs those of the named Debian packages that are missing, saying so first.
need_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "ismn: this system has no apt-get; if a step fails, install the likes of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "ismn: installing system packages with apt-get: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# What building needs on Linux: a C compiler for SQLite, and libclang for webcams.
need_build_tools() {
  [[ $(uname) != Linux ]] || need_packages gcc libc6-dev libclang-dev
}

# Prints the Cargo features to build with on this system.
features() {
  if [[ $(uname) == Linux ]]; then echo v4l; else echo cli; fi
}
