"""`python -m tarifas`, for where the console script is not on the PATH."""

from pipeline.cli import main

if __name__ == "__main__":
    main()
