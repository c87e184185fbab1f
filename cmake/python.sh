#!/usr/bin/env bash
# Adds the Python package and build/apsis-plot to the build, without compiling the library again.
# Arguments go to CMake.
source "$(dirname "$0")/common.sh"

install_libraries
configure_with_python "$@"
cmake --build build --target apsis apsis_shared apsis_python

packages=$(build/venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
echo "$PWD/build/python" >"$packages/apsis.pth"
ln -sf ../../apsis ../../apsis-plot build/venv/bin
echo "Ready. For apsis, apsis-plot and 'import apsis', run: source build/venv/bin/activate"
