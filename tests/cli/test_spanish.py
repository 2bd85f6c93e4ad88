"""Help, usage errors and prompts are in Spanish, whatever the locale."""

import ast
import gettext
import re
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from pipeline.cli import COMMANDS, tarifas

ENGLISH = re.compile(
    r"(?<![-«\w])(usage|options?|commands?|default|show|the|is|not|of|try|missing|invalid|text|integer|file"
    r"|directory|path|args|other)\b",
    re.IGNORECASE,
)


def said(*arguments, status):
    result = CliRunner().invoke(tarifas, arguments, prog_name="tarifas", env={"LANG": "en_US.UTF-8"})
    assert result.exit_code == status, result.output
    return result.output


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_no_english(command):
    text = said(*command.split(), "--help", status=0)
    assert text.startswith("Uso: tarifas") and "Opciones:" in text
    assert ENGLISH.findall(text) == []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("chek", "No existe la orden «chek». ¿Quiso decir 'check'?"),
        ("check --jsn", "No existe la opción «--jsn». ¿Quiso decir '--json'?"),
        ("close", "Falta el argumento 'MES'"),
        ("close marzo", "«marzo» no es un mes"),
        ("close 2026-03 otro", "Sobra un argumento: otro"),
        ("check --page", "le falta su valor"),
        ("check --json=1", "no lleva valor"),
        ("verify 2026-03 --workers x", "«x» no es un número"),
        ("verify 2026-03 --workers 0", "0 no cumple"),
        ("status --today ayer", "«ayer» no es una fecha"),
        ("step", "Elija entre"),
        ("step otro", "«otro» no está entre"),
        ("step check --folder ninguna", "No existe «ninguna»"),
    ],
)
def test_a_usage_error_has_no_english(line, words):
    text = said(*line.split(), status=2)
    assert words in text and ENGLISH.findall(text) == []


def translations():
    """Returns each English message in the catalogue's source, with its Spanish."""
    source = Path(gettext.find("click", gettext.bindtextdomain("click"))).with_suffix(".po")
    for entry in source.read_text(encoding="utf-8").split("\n\n")[1:]:
        texts = [ast.literal_eval(line.partition(" ")[2]) for line in entry.splitlines()]
        yield texts[: len(texts) // 2], texts[len(texts) // 2 :]


def test_the_compiled_catalogue_is_up_to_date():
    for english, spanish in translations():
        if len(english) == 1:
            assert [gettext.gettext(*english)] == spanish, "Run `make messages`."
        else:
            assert [gettext.ngettext(*english, count) for count in (1, 2)] == spanish, "Run `make messages`."


def test_click_still_says_each_of_the_words_that_are_translated():
    sources = (path.read_text(encoding="utf-8") for path in Path(click.__file__).parent.glob("*.py"))
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    translated = {message for english, _ in translations() for message in english}
    assert translated and translated <= {node.value for node in nodes if isinstance(node, ast.Constant)}
