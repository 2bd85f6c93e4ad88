"""Runs renderers, on several cores where it pays. The bytes are the same either way."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple

from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.basics.memory import collect_recent, collect_seldom

MOST_WORKERS = 8
_JOBS_PER_WORKER = 16  # More than a company has, so that no worker waits on another's slowest document.
_WAKE_SECONDS = 0.25  # On Windows, Ctrl-C does not end a wait.


class Limit(NamedTuple):
    seconds: float
    failure: Exception


class Job(NamedTuple):
    path: str
    render: Callable[..., Any]
    arguments: tuple[Any, ...]
    limit: Limit | None = None
    stays: bool = False
    """It is better done here than sent to a worker, unless it has a limit."""

    def run(self) -> Any:
        collect_recent()
        return self.render(*self.arguments)


def default_workers() -> int:
    return min(MOST_WORKERS, os.cpu_count() or 1)


def run_here(jobs: Iterable[Job]) -> Iterator[tuple[str, Any]]:
    """For jobs without a limit: only another process can be stopped."""
    return ((job.path, job.run()) for job in jobs)


def run_in_workers(jobs: Iterable[Job], workers: int) -> Iterator[tuple[str, Any]]:
    """Only a few jobs exist at a time, so memory does not grow with the number of companies."""
    pending: deque[tuple[str, Future[Any], Limit | None]] = deque()
    with _pool(workers) as pool:
        for job in jobs:
            if job.stays and not job.limit:
                yield job.path, job.run()
                continue
            pending.append((job.path, pool.submit(job.run), job.limit))
            collect_recent()
            while len(pending) > _JOBS_PER_WORKER * workers:
                yield _finished(*pending.popleft())
        yield from (_finished(*item) for item in pending)


def _finished(path: str, future: Future[Any], limit: Limit | None) -> tuple[str, Any]:
    """Every earlier job is done by now, so this one's time is not spent in the queue."""
    start = monotonic()
    while not wait([future], _WAKE_SECONDS).done:
        if limit and monotonic() - start > limit.seconds:
            raise limit.failure
    return path, future.result()


class _Pool(ProcessPoolExecutor):
    def __init__(self, workers: int) -> None:
        self._others = set(multiprocessing.active_children())
        # Windows can only spawn, and forking a process that has Arrow's threads is unsafe anywhere.
        super().__init__(workers, multiprocessing.get_context("spawn"), _start_worker)

    def kill(self) -> None:
        for worker in set(multiprocessing.active_children()) - self._others:
            worker.kill()


_waiting: list[_Pool] = []


@contextmanager
def started_early(workers: int) -> Iterator[None]:
    """Workers that load Typst meanwhile. The first jobs inside this block get them."""
    if workers > 1:
        _waiting.append(pool := _Pool(workers))
        for _ in range(workers):
            pool.submit(_load_typst)
    try:
        yield
    finally:
        while _waiting:
            _waiting.pop().shutdown(cancel_futures=True)


def _load_typst() -> None:
    from pipeline.publish.pdf.compiler import warm_up

    warm_up()


@contextmanager
def _pool(workers: int) -> Iterator[_Pool]:
    pool = _waiting.pop() if _waiting else _Pool(workers)
    try:
        yield pool
    except BrokenExecutor:
        message = (
            "El sistema terminó uno de los procesos que componen los avisos, casi siempre por falta de"
            " memoria. Cierre otros programas y repita la orden con --workers 1."
        )
        raise blocked(Error.WORKER_DIED, message) from None
    except BaseException:
        pool.kill()  # Their jobs are no longer wanted, and may never end.
        raise
    finally:
        pool.shutdown()


def _start_worker() -> None:
    def end_with_the_parent() -> None:
        """A worker whose run was killed would otherwise wait for work forever."""
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the run's to answer.
    collect_seldom()
    Thread(target=end_with_the_parent, daemon=True).start()
