"""What regimes share: figures, the context, state, table layouts and the watch on last month."""
