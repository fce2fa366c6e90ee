#!/bin/sh
# make install and uninstall, with DESTDIR and with a PREFIX that holds a blank.
set -eu
. tests/support/check.sh

expect 0 '' make install DESTDIR="$scratch/stage" PREFIX=/usr
for file in bin/osclab lib/libosclab.so share/man/man1/osclab.1 \
    share/bash-completion/completions/osclab; do
    [ -e "$scratch/stage/usr/$file" ] || fail "$file was not installed"
done
expect 0 prefix=/usr cat "$scratch/stage/usr/lib/pkgconfig/osclab.pc"
expect 0 '' make uninstall DESTDIR="$scratch/stage" PREFIX=/usr
[ -z "$(find "$scratch/stage" ! -type d)" ] || fail 'make uninstall left files behind'

expect 0 '' make install PREFIX="$scratch/my prefix"
tests/install/use.sh "$scratch/my prefix"
