#!/bin/sh
# Installs paretobench and its test tools into .venv, and runs the tests. Arguments go to pytest.
set -eu
. "$(dirname "$0")/environment.sh"
install_project "[dev]"
# Many tests start a process, and with PYTHONDONTWRITEBYTECODE each would compile the source again.
.venv/bin/python -m compileall -q paretobench
exec .venv/bin/pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal "$@"
