"""Tunes Python's cycle collector for a batch run."""

import atexit
import gc


def collect_seldom() -> None:
    """Makes collections rare, since scanning a run's millions of objects takes a third of its time."""
    gc.set_threshold(1_000_000, 2, 2)
    atexit.register(gc.freeze)  # Spares a last scan, when the system is about to free them all.


def collect_recent() -> None:
    """Frees the cycles that a document left, which would otherwise pile up from company to company."""
    gc.collect(0)
