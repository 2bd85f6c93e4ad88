"""`python run_month.py ARGS` is `tarifas run ARGS`."""

import sys

from pipeline.cli import main

if __name__ == "__main__":
    main(["run", *sys.argv[1:]])
