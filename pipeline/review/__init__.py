"""The checks that warn: against last month and against neighbours. Also their merging, and their answers."""
