"""Anyone's published network tariffs, with no inputs behind them, against what the rules allow."""
