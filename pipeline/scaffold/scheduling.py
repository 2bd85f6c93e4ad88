"""The files in `scheduling/`, filled in with a working folder and the program that serves it."""

import shlex
from collections.abc import Iterable
from subprocess import list2cmdline

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pipeline.basics.bundled import SCHEDULING
from pipeline.scaffold.installation import MODULE, Installation

WINDOWS_TASK = "windows-task.xml"
_SYSTEMD_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%"})


def _cron(words: Iterable[str]) -> str:
    return shlex.join(words).replace("%", r"\%")


def _systemd(words: Iterable[str]) -> str:
    """Variables are expanded in the arguments, and not in the program's path."""
    program, *arguments = (f'"{word.translate(_SYSTEMD_ESCAPES)}"' for word in words)
    return " ".join([program, *(word.replace("$", "$$") for word in arguments)])


def scheduling_files(installation: Installation) -> dict[str, bytes]:
    environment = Environment(
        loader=FileSystemLoader(SCHEDULING),
        variable_start_string="[[",  # GitHub's workflow has braces of its own.
        variable_end_string="]]",
        autoescape=lambda name: name == WINDOWS_TASK,
        undefined=StrictUndefined,
        keep_trailing_newline=True,
    )
    environment.filters |= {"cron": _cron, "systemd": _systemd, "windows": list2cmdline}
    values = {
        "folder": str(installation.folder),
        "command": [str(installation.python), *MODULE, "run", "--due", *installation.options],
        "without_a_window": installation.python.with_name("pythonw.exe"),
    }
    # schtasks misreads accents in anything but UTF-16.
    return {
        name: environment.get_template(name)
        .render(values)
        .encode("utf-16" if name == WINDOWS_TASK else "utf-8")
        for name in environment.list_templates()
    }
