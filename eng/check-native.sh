#!/usr/bin/env bash
# Builds the C test and examples against a published prefix, as C99 and as C++, and runs them.
set -euo pipefail
cd "$(dirname "$0")/.."
prefix=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
read -ra flags <<<"$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs tomolet)"

for source in native/tests/abi_test.c native/examples/reconstruct.c; do
    for compiler in "cc -std=c99" "c++ -std=c++11 -x c++"; do
        $compiler -Wall -Wextra -Wno-missing-field-initializers -pedantic -Werror "$source" "${flags[@]}" -lm -pthread \
            -Wl,-rpath,"$prefix/lib" -o "$scratch/program"
        "$scratch/program"
    done
done
"${TOMOLET_PYTHON:-/usr/bin/python3}" native/examples/reconstruct.py "$prefix"/lib/libtomolet.*
