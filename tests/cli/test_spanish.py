"""Help, usage errors and prompts are in Spanish, whatever the locale."""

import ast
import re
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from pipeline.cli import COMMANDS, tarifas
from pipeline.cli.click_words import WORDS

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


def test_click_still_says_each_of_the_words_that_are_translated():
    sources = (path.read_text(encoding="utf-8") for path in Path(click.__file__).parent.glob("*.py"))
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    assert WORDS.keys() <= {node.value for node in nodes if isinstance(node, ast.Constant)}
