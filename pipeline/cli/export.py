"""Defines `tarifas export`, which hands a published month to billing, the regulator or the outlets."""

from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.audit.export import KINDS, plan_export, write_export
from pipeline.audit.selection import NotFound
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, refused
from pipeline.cli import console
from pipeline.cli.arguments import FOLDER, command, month_argument, refuse_inside_a_month
from pipeline.cli.explain import filter_options
from pipeline.cli.exports import EXPORTS
from pipeline.notice.exports import POSTERS


@command
@month_argument(required=True)
@click.argument("kind", metavar="QUÉ", type=click.Choice(list(KINDS)))
@click.option(
    "--to", type=FOLDER, help=f"Carpeta donde queda una por empresa.  [por defecto: OUT/{EXPORTS}/MES]"
)
@filter_options
def export(raw: Path, out: Path, month: str, kind: str, to: Path | None, **given: str | None) -> int:
    """QUÉ es facturacion, sui o carteles. Con --empresa se elige una; las demás opciones eligen carteles."""
    query, destination = {name: text for name, text in given.items() if text}, to or out / EXPORTS / month
    if kind != POSTERS and (option := next((name for name in query if name != "empresa"), None)):
        raise click.UsageError(f"--{option} solo sirve para elegir {POSTERS}.")
    refuse_inside_a_month(destination, raw, out)
    try:
        jobs, notes = plan_export(Archive(out), month, kind, query)
    except NotFound as doubt:
        click.echo(doubt)
        return console.USAGE
    if not jobs:
        among = ", entre las elegidas," if query else ""
        message = f"Ninguna cifra de {month}{among} sirve para «{kind}», y no se escribió nada."
        raise refused(Error.NOTHING_TO_PUBLISH, NOWHERE, message)
    with console.progress_bar(f"{month}: {kind}", len(jobs)) as advance:
        set_aside = write_export(jobs, destination, advance)
    console.show_paths(f"Se escribió en {destination}", [job.path for job in jobs])
    console.show_paths("Lo de una exportación anterior quedó en", [str(path) for path in set_aside])
    for note in dict.fromkeys(notes):
        click.echo(note)
    return console.DONE
