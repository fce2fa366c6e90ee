#!/bin/sh
# Usage: tests/fuzz/run.sh FUZZER SECONDS
# Runs one libFuzzer target in a folder beside it, which keeps its corpus and any failing input.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
fuzzer=$(realpath "$1")
name=${fuzzer##*fuzz_}

mkdir -p "$fuzzer.work/corpus"
cd "$fuzzer.work"
cp "$root"/tests/fuzz/corpus/table/plain.csv w.csv
cp "$root/tests/fuzz/corpus/$name"/* corpus
[ "$name" != script ] || find "$root/presets" "$root/tests" -name '*.osc' -exec cp {} corpus \;

echo "Fuzzing for $2 seconds in $PWD"
OPENBLAS_NUM_THREADS=1 "$fuzzer" corpus -dict="$root/tests/fuzz/$name.dict" -max_len=2048 \
    -max_total_time="$2" -timeout=120 -print_final_stats=1 2>log || {
    tail -n 60 log
    exit 1
}
grep -E 'DONE|^Done' log
