"""Makes click's help, usage errors and prompts Spanish on any machine.

click takes its messages from gettext, so their translations are a gettext catalogue under `locale/`.
"""

import gettext
import os
from pathlib import Path
from typing import Any

import click

_PLACEHOLDERS = {"text": "TEXTO", "integer": "N", "integer range": "N", "float": "N", "float range": "N"}


def translate_click() -> None:
    """Selects the catalogue. Call it before declaring any option, since some take their text then."""
    gettext.bindtextdomain(gettext.textdomain("click"), Path(__file__).with_name("locale"))
    # gettext takes the language from the environment, which the programs that we open inherit. None of them
    # has a language called «tarifas», so they go on to the user's own.
    own = next(filter(None, map(os.getenv, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "C")
    os.environ["LANGUAGE"] = f"tarifas:{own}"


class SpanishCommand(click.Command):
    """A command whose usage line and placeholders are Spanish. click does not ask gettext for those."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.options_metavar = "[OPCIONES]"
        for option in self.params:
            if isinstance(option, click.Option):
                option.metavar = option.metavar or _PLACEHOLDERS.get(option.type.name)
