#!/usr/bin/env bash
# Installs what is missing, builds build/apsis and computes the self-force of one orbit.
# Arguments go to CMake.
source "$(dirname "$0")/common.sh"

install_libraries
configure "$@"
cmake --build build --target apsis apsis_shared

allow_any_mpirun
set -x
mpirun -n 2 build/apsis force --p 10 --e 0.3
