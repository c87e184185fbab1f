#!/usr/bin/env bash
# Tries the committed tree where nothing is installed: in minimal Debian 12 roots from debootstrap.
# Run it as root. The wheel and the quick start each take a full build.
#
# Usage: tests/slow/clean_root.sh [--root FOLDER] [STEP...]    (default: wheel quickstart test)
#
#   wheel        cmake/wheel.sh in one root. Then, in another that has Python and no compiler, MPI,
#                PETSc or HDF5, installs the wheel and runs the README's and the tutorial's examples
#   quickstart   cmake/quickstart.sh, the README's first command, in a third root
#   test         cmake/test.sh, its second, in the same
#   ci           in place of those two: cmake/quickstart.sh with warnings as errors, then .ci/run,
#                which lints and runs cmake/test.sh on that same build
#
# With --root the roots stay in FOLDER, and a later run goes on from them.
source "$(dirname "$0")/../../cmake/common.sh"
((EUID == 0)) || fail "debootstrap and chroot need root"
if [[ ${1:-} == --root ]]; then
  roots=$(realpath -m "${2:?--root needs a folder}")
  shift 2
else
  roots=$(mktemp -d)
  trap 'rm -rf --one-file-system "$roots"' EXIT
fi
steps=${*:-wheel quickstart test}
for step in $steps; do
  [[ $step =~ ^(wheel|quickstart|test|ci)$ ]] || fail "'$step' is not wheel, quickstart, test or ci"
done
install_packages debootstrap git

# Makes the root of this name, unless it is there. It reaches the network as the host does.
make_root() {
  if [[ ! -d $roots/minimal ]]; then
    mkdir -p "$roots"
    debootstrap --variant=minbase bookworm "$roots/unfinished"
    mv "$roots/unfinished" "$roots/minimal"
  fi
  [[ -d $roots/$1 ]] || cp -a "$roots/minimal" "$roots/$1"
  cp /etc/hosts /etc/resolv.conf "$roots/$1/etc"
  cp /etc/ssl/certs/ca-certificates.crt "$roots/$1/etc/host-certificates.crt"
}

# The same, with the sources in /apsis. Files that have not changed keep their dates.
make_root_with_sources() {
  make_root "$1"
  [[ -d $roots/$1/apsis ]] || git init -q "$roots/$1/apsis"
  git -C "$roots/$1/apsis" fetch -q "$PWD" HEAD
  git -C "$roots/$1/apsis" reset -q --hard FETCH_HEAD
}

# Runs a command in a root, with a bare environment. The mounts end with it.
inside() {
  unshare --mount bash -ec '
    for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
    exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
      PIP_CERT=/etc/host-certificates.crt bash -euo pipefail -c "$1"' "$roots/$1" "$2"
}

# The blocks of a page that are fenced as this language.
examples() { sed -n "/^\`\`\`$2\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$1"; }

try_wheel() {
  make_root_with_sources builder
  inside builder 'rm -rf /apsis/dist && /apsis/cmake/wheel.sh'

  make_root user
  local trial=$roots/user/trial sources=$roots/builder/apsis page table
  rm -rf "$trial"
  mkdir "$trial"
  cp "$sources"/dist/apsis-*.whl "$trial"
  cp "$sources/tests/slow/wheel_check.py" "$trial"
  for page in README.md docs/tutorial.md; do
    examples "$sources/$page" sh >>"$trial/examples.sh"
    examples "$sources/$page" python >>"$trial/examples.py"
  done
  inside user '
    apt-get -qq update
    DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends python3-venv
    if dpkg-query -W | grep -E "^(g\+\+|gcc-[0-9]+\s|(lib)?(openmpi|mpich|petsc|hdf5|fftw))"; then
      echo "error: these packages should not be in this root" >&2
      exit 1
    fi
    cd /trial
    python3 -m venv venv
    source venv/bin/activate
    pip install --quiet --no-compile --only-binary :all: apsis-*.whl
    ln -s venv/bin build
    export MPLBACKEND=agg
    bash -eux examples.sh
    python -W error examples.py
    python wheel_check.py'
  for table in "$sources"/runs/*-table.h5; do
    cmp "$table" "$trial/venv/share/apsis/${table##*/}"
  done
}

for step in $steps; do
  echo "== $step"
  if [[ $step == wheel ]]; then
    try_wheel
  else
    command=cmake/$step.sh
    [[ $step != ci ]] || command='cmake/quickstart.sh -DAPSIS_WERROR=ON && .ci/run'
    make_root_with_sources developer
    inside developer "cd /apsis && $command"
  fi
done
echo "Passed in minimal Debian roots: $steps"
