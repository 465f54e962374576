# Sourced by quickstart.sh and test.sh: goes to the project's root and installs it into .venv.
cd "$(dirname "$0")/.."

install_project() {  # $1 is "" or the extras in brackets
    python=${PYTHON:-python3}
    if [ ! -x .venv/bin/pip ]; then
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "paretobench needs Python 3.11 or later. Name one: PYTHON=python3.11 $0" >&2
            exit 1
        fi
        "$python" -m venv .venv
    fi
    echo "Installing into .venv" >&2
    .venv/bin/pip install --quiet --disable-pip-version-check --editable ".$1"
}
