#!/bin/sh
# Usage: tests/install/distcheck.sh TARBALL
# Installs from the tarball and from a clone of this repository, removes each source, and uses what
# is left.
set -eu
. tests/support/check.sh
unset BUILD

install_and_use() {
    expect 0 '' make -C "$scratch/source" install PREFIX="$scratch/$1"
    rm -rf "$scratch/source"
    tests/install/use.sh "$scratch/$1"
    echo "The installation from the $1 works."
}

mkdir "$scratch/source"
tar -xzf "$1" -C "$scratch/source" --strip-components=1
install_and_use tarball

if [ -e .git ]; then
    git -c advice.detachedHead=false clone -q "file://$PWD" "$scratch/source"
    install_and_use clone
fi
