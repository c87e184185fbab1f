# What the set-up scripts share. Sourcing it moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

fail() {
  echo "error: $*" >&2
  exit 1
}

# Installs those of the named Debian packages that are missing. Without apt it leaves CMake to
# name what is missing.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
    apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update || echo "Some package lists are out of date; trying with those at hand." >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" ||
    fail "could not install ${missing[*]}. The packages are those of Debian 12 or Ubuntu 24.04" \
      "and later; docs/install.md covers other systems."
}

# What every build needs, and any further packages named.
install_serial_libraries() {
  install_packages g++ cmake ninja-build pkg-config libfftw3-dev libboost-dev libeigen3-dev \
    libhwy-dev libfmt-dev libcli11-dev libtomlplusplus-dev "$@"
}

install_libraries() {
  install_serial_libraries openmpi-bin libopenmpi-dev libpetsc-complex-dev libhdf5-openmpi-dev \
    catch2
}

# Installs Python packages into build/venv, which leaves the system's Python alone.
install_python_packages() {
  install_packages python3-dev python3-venv
  [[ -x build/venv/bin/pip ]] || python3 -m venv build/venv
  build/venv/bin/pip install --quiet --disable-pip-version-check --no-compile "$@"
}

# Configures build/, with any further options for CMake.
configure() {
  command -v cmake >/dev/null || fail "CMake 3.22 or later is needed; see docs/install.md"
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  cmake -S . -B build -DCMAKE_UNITY_BUILD=ON "$@"
}

# The same, with the Python package.
configure_with_python() {
  install_python_packages pybind11 numpy h5py matplotlib
  configure -DAPSIS_PYTHON=ON -DPython_EXECUTABLE="$PWD/build/venv/bin/python" "$@"
}

# Unless told otherwise, Open MPI 4 and 5 refuse to run as root, or with more ranks than cores.
allow_any_mpirun() {
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
}

# A compiler takes up to 1.5 GB, so memory as well as cores limits how many run at once.
jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 1.5e6) }
  END { print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}
