# Shared by the scripts beside it: installing packages and building. Source it; do not run it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# missing_packages GROUP... prints what dpkg lacks of those groups in packages.txt.
missing_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package
  for package in $(awk -v groups=" $* " '
      /^\[/ { wanted = index(groups, " " substr($1, 2, length($1) - 2) " "); next }
      wanted && NF && !/^#/ { print $1 }' "$root/scripts/packages.txt"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

# install_packages GROUP... installs whatever is missing of them.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so install the equivalents of scripts/packages.txt yourself." >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# build [TARGET...] builds into build/, with warnings as errors when CI is set. The tests are left out
# until their packages are there.
build() {
  (cd "$root" && cmake --preset "$([[ -n ${CI:-} ]] && echo ci || echo default)" --log-level WARNING \
    -DBUILD_TESTING="$([[ -z $(missing_packages test) ]] && echo ON || echo OFF)" >/dev/null)
  cmake --build "$root/build" --parallel "$(nproc)" ${1:+--target "$@"}
}
