"""`tarifas verify`."""

from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.audit.verify import verify as verdict_on
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.cli import console
from pipeline.cli.arguments import FOLDER, command, month_argument, version_option, workers_option


@command
@month_argument(required=True)
@version_option
@click.option("--folder", type=FOLDER, help="A month's folder that lies elsewhere, to be verified alone.")
@click.option("--fingerprint", metavar="SHA256", help="What `close` printed. The month must match it.")
@workers_option
def verify(
    raw: Path,
    out: Path,
    month: str,
    version: int | None,
    folder: Path | None,
    fingerprint: str | None,
    workers: int | None,
) -> int:
    archive = None if folder else Archive(out)
    if folder and not folder.is_dir():
        raise blocked(Error.NOT_PUBLISHED, f"No existe la carpeta {folder}.")
    record = Record(folder) if folder else Archive(out).record(month, version)
    with console.progress() as progress:
        progress(f"{month}: recalculando")
        verdict = verdict_on(record, month, archive, workers)
    if fingerprint and verdict.ok and (given := fingerprint.strip().lower()) != record.fingerprint:
        verdict.problems.append(f"Su huella es {record.fingerprint}, y no la que se dio.")
        if (correction := record.manifest.options.correction) and given == correction.supersedes:
            verdict.problems.append(
                "La que se dio es la de la versión que esta dice corregir. Pida la huella de la corrección, o"
                " verifique la versión anterior con --version."
            )

    for title, paths in (
        ("Archivos cambiados", verdict.changed),
        ("Archivos faltantes", verdict.missing),
        ("Archivos inesperados", verdict.unexpected),
        (
            "Archivos cambiados que no son lo que dan los insumos, aunque SHA256SUMS los avala",
            verdict.not_reproduced,
        ),
    ):
        if paths:
            click.echo("\n  ".join([f"{title}:", *sorted(paths)]))
    for line in (*verdict.problems, *verdict.notes):
        click.echo(line)
    if not verdict.ok:
        click.echo(f"{month} NO se verifica.")
        return console.REFUSED
    whole = spanish.count(verdict.files - verdict.checked_in_part, "archivo")
    rest = "; los demás se comprobaron solo en parte" if verdict.checked_in_part else ""
    click.echo(f"{month} se verifica: {whole} salen de sus insumos{rest}.\nHuella: {record.fingerprint}")
    if not fingerprint:
        click.echo(
            "El registro no va firmado: no prueba que los insumos sean ciertos, ni que nadie rehízo el mes"
            " entero. Para esto último, compare la huella con la que se guardó al cerrarlo."
        )
    return console.DONE
