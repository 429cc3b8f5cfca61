# shellcheck shell=bash
# Fresh Debian trees, for the parts to source. Every mount is made in a namespace that ends with its
# command, so none is ever there when a tree is removed.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${PLANAR2MQTT_TREES:-${XDG_CACHE_HOME:-$HOME/.cache}/planar2mqtt/trees}
declare -A suites=([12]=bookworm [13]=trixie)

"$root/deploy/install-packages" trees
mkdir -p "$cache"
scratch=$(mktemp -d "$cache/scratch.XXXXXX")
tree=$scratch/tree
trap 'if (($?)); then echo "Failed. Left for a look: $scratch" >&2; else rm -rf --one-file-system "$scratch"; fi' EXIT

# timed WHAT COMMAND...
timed() {
  local began=$SECONDS
  echo "-- $1"
  "${@:2}"
  echo "-- $1: $((SECONDS - began)) s"
}

# bootstrap RELEASE leaves that Debian's smallest tree at $cache/debian-RELEASE.tar.
bootstrap() {
  local folder=$scratch/bootstrap
  [[ ! -e $cache/debian-$1.tar ]] || return 0
  unshare --mount debootstrap --variant=minbase "${suites[$1]}" "$folder" >"$scratch/log" ||
    { tail "$scratch/log" >&2 && return 1; }
  # What the official container images do too: no service starts, and dpkg doesn't wait for the disk.
  printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$folder/usr/sbin/policy-rc.d"
  echo force-unsafe-io >"$folder/etc/dpkg/dpkg.cfg.d/unsafe-io"
  # The tree reaches Debian's packages as this machine does.
  apt-config dump | sed -nE '/^Acquire::(Check-|https?::)/p' >"$folder/etc/apt/apt.conf.d/50host"
  cp /etc/hosts "$folder/etc/hosts"
  tar -C "$folder" --exclude='./var/cache/apt/archives/*.deb' -cf "$scratch/tree.tar" .
  mv "$scratch/tree.tar" "$cache/debian-$1.tar"
  rm -rf --one-file-system "$folder"
}

# fresh_tree RELEASE makes $tree.
fresh_tree() {
  bootstrap "$1"
  mkdir "$tree"
  tar -C "$tree" -xf "$cache/debian-$1.tar"
  chmod 755 "$tree"
  in_tree apt-get -qq update
}

# in_tree COMMAND... runs it as root, with none of this machine's environment.
in_tree() { "$root/tests/packaging/enter-tree" "$tree" "$@"; }

install_in_tree() { in_tree apt-get -qq install --no-install-recommends "$@" >/dev/null; }

# Makes a tree of this machine's release, which its program needs, and installs the package there.
tree_with_package() {
  local package
  package=$("$root/deploy/package" --built)
  fresh_tree "$(cut -d. -f1 /etc/debian_version)"
  cp "$root/$package" "$tree/tmp/planar2mqtt.deb"
  install_in_tree /tmp/planar2mqtt.deb
}

# Gives the tree a user who may use sudo, with a clone of the commit that is checked out here.
clone_as_newcomer() {
  install_in_tree git sudo
  in_tree useradd --create-home newcomer
  echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >"$tree/etc/sudoers.d/newcomer"
  git init --quiet --bare --initial-branch=main "$tree/srv/planar2mqtt.git"
  git -C "$tree/srv/planar2mqtt.git" fetch --quiet --depth=1 "file://$root" HEAD:main
  in_tree chown -R newcomer: /srv/planar2mqtt.git
  in_tree su - newcomer -c 'git clone --quiet file:///srv/planar2mqtt.git'
  as_newcomer 'git log -1 --format="At %h, %s"'
}

# as_newcomer SCRIPT runs it in the clone.
as_newcomer() { in_tree su - newcomer -c "set -e; cd planar2mqtt; $1"; }

# main_job COMMAND... tries the planar2mqtt that this command starts, on a network of its own.
main_job() {
  install_in_tree mosquitto mosquitto-clients
  cp "$root/tests/packaging/main-job" "$tree/tmp/"
  "$root/tests/packaging/private-network" "$root/tests/packaging/enter-tree" "$tree" /tmp/main-job "$@"
}
