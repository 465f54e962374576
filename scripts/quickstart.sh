#!/bin/sh
# Installs paretobench into .venv and draws every figure from small instances.
set -eu
. "$(dirname "$0")/environment.sh"
install_project ""
echo "Measuring takes about three minutes. Afterwards, '. .venv/bin/activate' gives you the command."
# A folder of its own keeps these instances out of a later plain `paretobench run`.
exec .venv/bin/paretobench reproduce --config quick --out results/reproduce-quick "$@"
