# Shared by the scripts here. Each runs in the project's root, with a scratch folder in $work.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

# Tests start many interpreters, and each would compile the same modules again.
unset PYTHONDONTWRITEBYTECODE
export PIP_DISABLE_PIP_VERSION_CHECK=1
export PIP_COMPILE=0 # most modules of SciPy, pandas and the like are never imported
export OPENBLAS_NUM_THREADS=1 # its idle threads spin in each new interpreter, where no sanitizer can follow

step() {
    printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

# Makes a virtual environment from a Python, and enters it.
enter_new_environment() {
    local folder
    folder=$(mktemp -d -p "$work")
    "$1" -m venv "$folder"
    source "$folder/bin/activate"
}

# Replaces nx-mct in the active environment with a build that has these CMake options.
# Each script has its own build folder, so that the ordinary build is kept.
reinstall() {
    SKBUILD_BUILD_DIR="${SKBUILD_BUILD_DIR:-build/{wheel_tag\}-$(basename "$0")}" CMAKE_ARGS="$*" \
        python -m pip install --quiet --force-reinstall --no-deps "$root"
}

# The tests that spend their time in compiled code.
kernel_tests() {
    ls tests/{certificate,clique,independent,inputs,listing,packing}/test_*.py tests/backend/test_{classics,direct}.py \
        tests/api/test_{loops,memory,options,soak,weights}.py |
        grep -v test_corpus.py # its long searches take minutes under a sanitizer
}
