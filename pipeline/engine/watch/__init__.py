"""The watch: a month's inputs and results against last month's, and against each other."""
