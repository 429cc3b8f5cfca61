# shellcheck shell=bash
# What the scripts of this folder share. They keep their downloads outside the clone, and print
# progress on standard error, because an installer's standard output is the path it installed.

# A failure inside $(...) must stop the script too.
shopt -s inherit_errexit

cache=${XDG_CACHE_HOME:-$HOME/.cache}/planar2mqtt
mkdir -p "$cache"
PATH=$PATH:/usr/sbin

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# need PROGRAM DEBIAN_PACKAGE
need() {
  command -v "$1" >/dev/null && return
  if [[ $EUID != 0 ]] || ! command -v apt-get >/dev/null; then
    fail "$1 is missing. Install it; on Debian: sudo apt-get install $2"
  fi
  local apt=(apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update >&2
  DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "$2" >&2
}

# install_once FOLDER COMMAND...
# Runs COMMAND unless it has filled FOLDER before. What an interrupted attempt left is discarded.
install_once() {
  local folder=$1 lock
  shift
  exec {lock}>"$folder.lock"
  flock "$lock"
  if [[ ! -e $folder/.installed ]]; then
    echo "Installing $folder" >&2
    rm -rf "$folder"
    "$@" >&2
    touch "$folder/.installed"
  fi
  exec {lock}>&-
}

# install_python_tool FOLDER REQUIREMENT
install_python_tool() {
  need python3 python3
  python3 -m venv "$1" || fail "Python's venv is missing. On Debian: sudo apt-get install python3-venv"
  "$1/bin/pip" install --quiet "$2"
}
