#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
source "$(dirname "$0")/common.sh"

install_libraries
install_python_packages pytest
configure_with_python -DAPSIS_TESTS=ON "$@"
cmake --build build
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 900
