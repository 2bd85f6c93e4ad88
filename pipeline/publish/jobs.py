"""Runs renderers, on several cores where it pays. The order and the bytes are the same either way."""

import multiprocessing
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from threading import Thread
from typing import Any, NamedTuple

from pipeline.basics.memory import collect_recent, collect_seldom

MOST_WORKERS = 8
_JOBS_PER_WORKER = 16  # More than a company has, so that no worker waits on another's slowest document.


class Job(NamedTuple):
    path: str
    render: Callable[..., Any]
    arguments: tuple[Any, ...]

    def run(self) -> Any:
        collect_recent()
        return self.render(*self.arguments)


def default_workers() -> int:
    return min(MOST_WORKERS, os.cpu_count() or 1)


def _start_worker() -> None:
    def end_with_the_parent() -> None:
        """A worker whose run was killed would otherwise wait for work forever."""
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    collect_seldom()
    Thread(target=end_with_the_parent, daemon=True).start()


def run_jobs(jobs: Iterable[Job], workers: int) -> Iterator[tuple[str, Any]]:
    """Only a few jobs exist at a time, so memory does not grow with the number of companies."""
    if workers == 1:
        yield from ((job.path, job.run()) for job in jobs)
        return
    # Windows can only spawn, and forking a process that has Arrow's threads is unsafe anywhere.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    pending: deque[tuple[str, Future[Any]]] = deque()
    try:
        for job in jobs:
            pending.append((job.path, pool.submit(job.run)))
            collect_recent()
            while len(pending) > _JOBS_PER_WORKER * workers:
                path, future = pending.popleft()
                yield path, future.result()
        yield from ((path, future.result()) for path, future in pending)
    finally:
        pool.shutdown(cancel_futures=True)
