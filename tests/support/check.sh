# What the shell tests share: a scratch folder, and ways to fail.
# shellcheck shell=sh

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM

fail() {
    echo "$0: $*" >&2
    exit 1
}

# expect STATUS TEXT COMMAND...: the command exits with STATUS and says TEXT.
expect() {
    wanted=$1 text=$2 status=0
    shift 2
    "$@" >"$scratch/said" 2>&1 || status=$?
    if [ "$status" != "$wanted" ] || ! { [ -z "$text" ] || grep -qF -- "$text" "$scratch/said"; }; then
        tail -n 40 "$scratch/said" >&2
        fail "$* exited with $status, and should have exited with $wanted saying: $text"
    fi
}
