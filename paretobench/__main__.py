"""`python -m paretobench` is the command line."""

from paretobench.cli.main import main

if __name__ == "__main__":
    main(prog_name="paretobench")
