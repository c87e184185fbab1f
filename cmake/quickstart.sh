#!/usr/bin/env bash
# Installs what is missing, builds build/apsis and computes the self-force of one orbit.
# Arguments go to CMake.
source "$(dirname "$0")/common.sh"

install_libraries
configure "$@"
cmake --build build --target apsis

example=(mpirun -n 2 build/apsis force --p 10 --e 0.3)
echo "${example[*]}"
# Open MPI refuses to run as root, or on fewer cores than ranks, unless it is told to.
OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "${example[@]}"
