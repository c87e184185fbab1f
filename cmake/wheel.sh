#!/usr/bin/env bash
# Builds a wheel in dist/ that holds every library it needs, and uses neither MPI nor PETSc. It
# serves the Python that runs as $PYTHON (default python3). Arguments go to CMake, as -DNAME=VALUE.
source "$(dirname "$0")/common.sh"

install_serial_libraries libhdf5-dev python3-dev python3-venv
work=$PWD/build/wheel
rm -rf "$work/venv" "$work/unrepaired"
"${PYTHON:-python3}" -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
pip install --quiet --disable-pip-version-check --no-compile \
  auditwheel patchelf pybind11 scikit-build-core

settings=()
for definition in APSIS_MPI=OFF APSIS_PETSC=OFF "${@#-D}"; do
  settings+=("--config-settings=cmake.define.$definition")
done
pip wheel --verbose --disable-pip-version-check --no-deps --no-build-isolation \
  --wheel-dir "$work/unrepaired" --config-settings=build-dir="$work/{wheel_tag}" "${settings[@]}" .
auditwheel repair --wheel-dir dist "$work"/unrepaired/apsis-*.whl
echo "Ready. To install it, run: pip install $(ls -t dist/apsis-*.whl | head -1)"
