"""A notice as plain data, which regimes describe and renderers draw."""
