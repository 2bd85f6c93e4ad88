"""The network regime's own warnings. Each function looks at a month that was computed without errors."""
