"""Starts processes as copies of one that has already imported the product, which saves a second on each.

As with Windows' way of starting them, they inherit nothing from the test and get their work by pickle. The
commands that `Project.start` runs, and `test_jobs.py`, still start theirs as the product does.
"""

import multiprocessing

_IMPORTED = [
    "pipeline.cli.run",
    "pipeline.engine.contract",
    "pipeline.inputs.tables.schemas",
    "pipeline.publish.documents",
    "pandera.backends.pandas.container",
    "num2words",
    "tests.support",
]

if "forkserver" in multiprocessing.get_all_start_methods():
    CONTEXT = multiprocessing.get_context("forkserver")
    CONTEXT.set_forkserver_preload(_IMPORTED)
else:
    CONTEXT = multiprocessing.get_context("spawn")
