"""Fills in the templates of `scheduling/` with a working folder and the program that serves it."""

import re
import shlex
from collections.abc import Iterable

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pipeline.basics.bundled import SCHEDULING
from pipeline.scaffold.installation import MODULE, Installation

WINDOWS_TASK = "windows-task.xml"
_SYSTEMD_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%"})


def _cron(words: Iterable[str]) -> str:
    return shlex.join(words).replace("%", r"\%")


def _windows(words: Iterable[str]) -> str:
    """Joins arguments by the rules of Windows's C runtime, in which backslashes double before a quote."""
    escaped = (re.sub(r'(\\*)"', r'\1\1\\"', word) for word in words)
    return " ".join(
        '"' + re.sub(r"\\+$", r"\g<0>\g<0>", word) + '"' if re.search("[ \t]|^$", word) else word
        for word in escaped
    )


def _systemd(words: Iterable[str]) -> str:
    """Quotes a command for systemd, which expands variables in the arguments but not in the program."""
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
    environment.filters |= {"cron": _cron, "systemd": _systemd, "windows": _windows}
    values = {
        "folder": str(installation.folder),
        "command": [str(installation.python), *MODULE, "run", "--due", *installation.options],
        "without_a_window": installation.python.with_name("pythonw.exe"),
    }
    texts = {name: environment.get_template(name).render(values) for name in environment.list_templates()}
    # schtasks misreads accents in anything but UTF-16.
    return {name: text.encode("utf-16" if name == WINDOWS_TASK else "utf-8") for name, text in texts.items()}
