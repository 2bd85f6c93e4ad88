"""Defines `tarifas explain`, which prints the derivation of a published figure."""

from collections.abc import Callable
from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.audit.explain import explain as derivation
from pipeline.audit.selection import NotFound
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument, version_option
from pipeline.run.replay import under_todays_rules
from pipeline.tariffs.registry import FILTERS


def filter_options(function: Callable[..., int]) -> Callable[..., int]:
    for item in reversed(FILTERS.values()):
        flags = (f"--{name}" for name in (item.name, *item.aliases))
        function = click.option(*flags, item.name, help=item.help)(function)
    return function


@command
@month_argument()
@filter_options
@click.option("--all", "everything", is_flag=True, help="Todas las filas que coincidan, por muchas que sean.")
@version_option
def explain(
    raw: Path, out: Path, month: str | None, everything: bool, version: int | None, **given: str | None
) -> int:
    """Aquí, si se omite MES, es el último publicado."""
    query = {name: text for name, text in given.items() if text}
    archive = Archive(out)
    if not (month := month or archive.before("9999")):
        raise blocked(Error.NOT_PUBLISHED, f"No hay meses publicados en {out}. Ejecute «tarifas run».")
    record = archive.record(month, version)
    try:
        lines = [f"Tarifas de {spanish.month(month)}", "", *derivation(record, query, everything)]
    except NotFound as doubt:
        click.echo(doubt)
        return console.USAGE
    click.echo("\n".join([*lines, under_todays_rules(record, archive)]).rstrip())
    return console.DONE
