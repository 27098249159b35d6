#!/bin/bash
# Reproduces the figures of docs/validation.md: all, or the topics named, as in
#   run/validate.sh tides
# The laboratory and shelf cases need the folder SWM_DATA.
source "$(dirname "$0")/common.sh"
need "${model_packages[@]}" "${plot_packages[@]}" "${test_packages[@]}"
build_swm
cd "$root"
export SWM_BUILD=$build PYTHONPATH=$root/tests

topics=("$@")
((${#topics[@]})) || mapfile -t topics < <(basename -s .py tests/validation/*.py)
missed=()
for topic in "${topics[@]}"; do
    echo "== $topic"
    "$python" "tests/validation/$topic.py" || missed+=("$topic")
done
if ((${#missed[@]})); then
    echo "Missed a target, or could not run: ${missed[*]}" >&2
    exit 1
fi
