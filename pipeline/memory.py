"""Python's cycle collector, tuned for a batch run."""

import gc


def collect_seldom() -> None:
    """A run makes millions of long-lived objects. By default, a third of its time goes in scanning them."""
    gc.set_threshold(1_000_000, 2, 2)
