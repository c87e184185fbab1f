#!/usr/bin/env bash
# Installs the committed tree in each supported way, deletes the sources, and runs the main job and
# an inspiral on the default table from each. It takes three full builds.
#
# Usage: tests/slow/installation.sh [prefix] [deb] [wheel] [git]    (default: all)
#
# The .deb is unpacked into a scratch folder, and apt is asked only whether it could install it.
source "$(dirname "$0")/../../cmake/common.sh"
ways=" ${*:-prefix deb wheel git} "
for way in $ways; do
  [[ $way =~ ^(prefix|deb|wheel|git)$ ]] || fail "'$way' is not one of prefix, deb, wheel, git"
done
install_libraries
install_packages git dpkg-dev file python3-dev python3-venv

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git clone -q . "$scratch/source"
cd "$scratch"
unset APSIS_TABLE PYTHONPATH
allow_any_mpirun

wanted() { [[ $ways == *" $1 "* ]]; }

# Saves the block of docs/install.md whose first line is a comment that names the file.
example() {
  mkdir -p example
  sed -En "\,^(#|//) $1\$,,/^\`\`\`/p" source/docs/install.md | sed '$d' >"example/$1"
}
example CMakeLists.txt
example main.cpp

if wanted prefix || wanted deb; then
  cmake -S source -B source/build -DAPSIS_TESTS=OFF -DCMAKE_UNITY_BUILD=ON
  cmake --build source/build
fi
if wanted prefix; then
  cmake --install source/build --prefix before-the-move
  mv before-the-move prefix
fi
if wanted deb; then
  cpack --config source/build/CPackConfig.cmake -B packages
  apt-get --simulate install ./packages/apsis_*.deb
  dpkg-deb --extract packages/apsis_*.deb unpacked
  ln -s unpacked/usr deb
fi
rm -rf source/build
if wanted wheel; then
  python3 -m venv wheel
  wheel/bin/pip wheel --no-deps --wheel-dir wheels ./source
  wheel/bin/pip install --quiet --no-compile wheels/apsis-*.whl
fi
if wanted git; then
  python3 -m venv git
  git/bin/pip install --no-compile "git+file://$scratch/source"
fi
rm -rf source

for way in $ways; do
  echo "== $way"
  mpirun -n 2 "$way/bin/apsis" force --p 10 --e 0.3 --output "$way.h5"
  "$way/bin/apsis" inspiral --p 12 --e 0.3 --mass-ratio 1e-5 --output "$way.csv"
  if [[ $way == prefix || $way == deb ]]; then
    cmake -S example -B "example/$way" -DCMAKE_PREFIX_PATH="$scratch/$way"
    cmake --build "example/$way"
    "example/$way/redshift"
  else
    "$way/bin/apsis-plot" "$way.h5" --output "$way.png"
    "$way/bin/python" - "$way.h5" <<'PYTHON'
import sys

import apsis

result = apsis.force(10, 0.3)
assert result.redshift == apsis.load(sys.argv[1]).redshift
assert abs(apsis.Table().redshift(10, 0.3).value / result.redshift - 1) < 1e-5
PYTHON
  fi
done
echo "Installed and ran:$ways"
