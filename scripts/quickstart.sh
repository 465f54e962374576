#!/bin/sh
# Installs paretobench into .venv and draws every figure from small instances.
set -eu
. "$(dirname "$0")/environment.sh"
install_project ""
exec .venv/bin/paretobench reproduce --config quick "$@"
