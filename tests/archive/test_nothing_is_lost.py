"""Whatever stops a publication, the old month or the new one is there, whole, and the next run recovers."""

import errno
import os
import shutil
import stat
import time
from itertools import count

import pytest
from filelock import FileLock

from pipeline.archive.folder import Archive
from pipeline.basics import disk
from tests import forks
from tests.samples import BOTH, MONTH, NETWORK, edited
from tests.support import Project, tree

NEW = edited(NETWORK, "mercados", "1200", "1250")
CORRECT = ("--correct", "Costo mal digitado")


class Replacement:
    """A published month, new inputs for it, and what each gives when nothing goes wrong."""

    def __init__(self, folder, is_closed):
        self.project, self.is_closed = Project.at(folder), is_closed
        self.arguments = ("run", MONTH, "--formats", "csv", *CORRECT * is_closed)
        self.project.write(MONTH, NETWORK).run()
        if is_closed:
            self.project.cli("close", MONTH)
        self._start = shutil.copytree(self.project.out, folder / "start")
        self.old, self._recovered = self.month(), []
        self.project.write(MONTH, NEW).cli(*self.arguments)
        self.new, self.finished = self.month(), tree(self.project.out)

    def reset(self):
        shutil.rmtree(self.project.out)
        shutil.copytree(self._start, self.project.out)

    def month(self):
        return tree(Archive(self.project.out).record(MONTH).folder)

    def assert_recovers(self):
        """Most failures leave the very same files and folders behind, and those are recovered from once."""
        assert self.month() in (self.old, self.new)
        if (left := (tree(self.project.out), set(self.project.out.rglob("*")))) in self._recovered:
            return
        self._recovered.append(left)
        self.project.cli("verify", MONTH)
        is_done = self.is_closed and self.month() == self.new
        self.project.cli(*(("close", MONTH) if is_done else self.arguments))
        assert tree(self.project.out) == self.finished


@pytest.fixture(params=[False, True], ids=["draft", "correction"])
def replacement(request, tmp_path):
    return Replacement(tmp_path, request.param)


@pytest.mark.parametrize(("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EACCES)])
def test_a_full_disk_or_an_open_file_at_each_step(replacement, monkeypatch, call, code):
    real, statuses = getattr(os, call), []
    monkeypatch.setattr(disk.time, "sleep", lambda _: None)
    for step in count():
        calls = count()

        def failing(*arguments, calls=calls, step=step):
            if next(calls) >= step:
                raise OSError(code, os.strerror(code))
            return real(*arguments)

        replacement.reset()
        with monkeypatch.context() as patch:
            patch.setattr(os, call, failing)
            result = replacement.project.cli(*replacement.arguments, status=None)
        assert (result.exit_code, replacement.month()) in ((3, replacement.old), (0, replacement.new))
        statuses.append(result.exit_code)
        replacement.assert_recovers()
        if next(calls) <= step:
            break
    assert statuses.count(3) >= 2


def die_at_rename(step, project, arguments):
    """Runs a command, and ends the process without cleaning up on reaching that rename."""
    renames, replace = count(), os.replace
    os.replace = lambda *paths: os._exit(9) if next(renames) == step else replace(*paths)
    project.cli(*arguments)


def test_a_real_run_that_dies_at_each_rename(replacement):
    for step in count():
        replacement.reset()
        process = forks.CONTEXT.Process(
            target=die_at_rename, args=(step, replacement.project, replacement.arguments)
        )
        process.start()
        process.join()
        assert process.exitcode in (0, 9)
        replacement.assert_recovers()
        if process.exitcode == 0:
            break
    assert step >= 3


def test_a_real_run_that_is_killed_while_it_writes(project):
    project.write(MONTH, BOTH).run()
    old, process = tree(project.out / MONTH), project.start("run", "--workers", "2")
    while process.poll() is None and not any((project.out / ".trabajo").rglob("*.pdf")):
        time.sleep(0.005)
    process.kill()
    process.communicate()  # Returns only once the workers have ended too.
    project.cli("verify", MONTH)
    project.run()
    assert tree(project.out / MONTH) == old and not (project.out / ".trabajo").exists()


def test_two_runs_at_once_leave_one_whole_month(project, tmp_path):
    rival = Project(tmp_path / "rival", project.out).write(MONTH, NEW)
    processes = [each.start("run", "--formats", "pdf") for each in (project.write(MONTH, NETWORK), rival)]
    outputs = [process.communicate()[0] for process in processes]
    assert sorted(process.returncode for process in processes) in ([0, 0], [0, 3]), outputs
    project.cli("verify", MONTH)
    assert tree(project.out / MONTH / "auditoria" / "entradas") in (
        tree(each.raw / MONTH) for each in (project, rival)
    )


def test_a_run_does_not_wait_for_one_that_holds_the_folder(project):
    project.write(MONTH, NETWORK).run()
    with FileLock(project.out / ".bloqueo"):
        process = project.start("run")
        assert "BUSY" in process.communicate()[0] and process.returncode == 3


@pytest.mark.parametrize("is_held", [False, True], ids=["read-only", "held open"])
def test_a_leftover_that_windows_will_not_delete_blocks_no_run(project, monkeypatch, is_held):
    leftover = project.out / ".trabajo" / "nuevo" / "tablas" / "resto.csv"
    leftover.parent.mkdir(parents=True)
    leftover.touch(mode=stat.S_IREAD)
    unlink = os.unlink

    def as_on_windows(path, **options):
        if str(path).endswith(leftover.name) and (is_held or not leftover.stat().st_mode & stat.S_IWRITE):
            raise PermissionError(errno.EACCES, "Acceso denegado")
        unlink(path, **options)

    monkeypatch.setattr(os, "unlink", as_on_windows)
    project.write(MONTH, NETWORK).run()
    project.run()
    project.cli("verify", MONTH)
    assert leftover.exists() == is_held


def test_a_refused_month_leaves_the_published_one(project):
    project.write(MONTH, NETWORK).run()
    before = tree(project.out)
    project.write(MONTH, edited(NETWORK, "mercados", "1200", "x")).run(status=1)
    assert tree(project.out) == before
