"""The package for Windows: one zip that needs no installation, network or rights."""
