#!/bin/sh
# Usage: tests/install/use.sh PREFIX
# Uses what is installed under PREFIX as a user would, with nothing of the source at hand.
set -eu
. tests/support/check.sh
prefix=$1
cd "$scratch"
export PATH="$prefix/bin:$PATH" PKG_CONFIG_PATH="$prefix/lib/pkgconfig" HOME="$scratch"
unset XDG_STATE_HOME XDG_DATA_HOME XDG_CONFIG_HOME TMUX

# Ai(-35) = 0.13033638...
expect 0 ,0.130336 osclab run airy -m magnus6 -e 'rtol 1e-10; atol 1e-12' --summary
expect 0 "$(pkg-config --modversion osclab)" osclab --version

# The library's manual has a program, and after it what that prints.
awk '/^```c$/ && !program { out = "example.c"; program = 1; next }
     /^```text$/ && program && !text { out = "expected"; text = 1; next }
     /^```/ { out = "" }
     out { print >out }' "$prefix/share/doc/osclab/library.md"
# pkg-config escapes blanks for a shell to read.
eval "cc -std=c11 -Wall -Werror example.c $(pkg-config --cflags --libs osclab) -o shared"
LD_LIBRARY_PATH="$prefix/lib" ./shared | diff expected - || fail 'the example is wrong'
readelf -d shared | grep -q 'libosclab\.so\.1\]' || fail 'the shared library has no version'
eval "cc example.c $(pkg-config --cflags --libs osclab lapacke openblas gsl |
    sed 's/-losclab/-l:libosclab.a/') -lm -pthread -o static"
./static | diff expected - || fail 'the example is wrong when linked statically'

grep -oh 'osc_[a-z_]*(' "$prefix"/include/osclab/*.h | tr -d '(' | grep -v '_function$' |
    sort -u >declared
nm -D --defined-only "$prefix/lib/libosclab.so" | awk '{ print $3 }' | sort >exported
diff declared exported || fail 'the shared library must export the public functions, and no more'
if nm -g --defined-only "$prefix/lib/libosclab.a" | awk 'NF == 3 { print $3 }' | grep -v '^osc_'; then
    fail 'these names in the static library lack the prefix osc_'
fi
if nm -D --undefined-only "$prefix/lib/libosclab.so" |
    grep -wE 'printf|puts|stdout|stderr|exit|abort|signal|sigaction|gsl_set_error_handler.*'; then
    fail 'the library must not print, exit, or take over a handler'
fi

terminal() {
    tmux -S "$scratch/socket" -f /dev/null "$@"
}
await() {
    for _ in $(seq 600); do
        ! terminal capture-pane -p | grep -qF "$1" || return 0
        sleep 0.1
    done
    terminal capture-pane -p >&2
    terminal kill-server
    fail "the explorer never showed: $1"
}
terminal new-session -d -x 80 -y 24 'osclab burst; echo "left with $?"; read -r _'
await 'Burst equation'
terminal send-keys quit Enter
await 'left with 0'
terminal kill-server
