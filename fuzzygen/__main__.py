"""Runs the command line, for `python -m fuzzygen`."""

from fuzzygen.cli import main

if __name__ == "__main__":
    main()
