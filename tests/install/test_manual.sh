#!/bin/bash
# The man page and the bash completion keep up with the program.
set -eu
. tests/support/check.sh
. src/cli/completion.bash

manual=$(sed 's/\\-/-/g' docs/osclab.1)
while read -r word; do
    grep -qE -- "^\.B[IR]? \"?$word( |\"|$)" <<<"$manual" || fail "the man page lacks $word"
done < <("$OSCLAB" --help | awk '/^Examples/ { exit } /^  osclab [a-z]/ { print $2 }
                                 /^  -/ { sub(",", "", $1); print $1 }')

offers() (
    set +e
    COMP_WORDS=("$OSCLAB" "$@")
    COMP_CWORD=$#
    _osclab "$OSCLAB" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "<${COMPREPLY[*]}>"
)

cd "$scratch"
touch mine.osc mine.txt
expect 0 '<sweep>' offers swe
expect 0 '<landau_zener>' offers run landau_zene
expect 0 '<mine.osc>' offers run mine
expect 0 '<--summary>' offers run airy --su
expect 0 '<>' offers plot airy --su
expect 0 '<rkf45,magnus4>' offers run airy -m rkf45,magnus4
expect 0 '<mine.txt>' offers run airy -o mine.t
