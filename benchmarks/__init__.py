"""Times `tarifas run` against a spreadsheet of formulas: `python -m benchmarks`."""
