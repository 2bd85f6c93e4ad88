"""Defines `tarifas verify`, which computes a published month again and compares its files."""

from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.audit.verify import Verdict
from pipeline.audit.verify import verify as verdict_on
from pipeline.basics import spanish
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument, version_option, workers_option
from pipeline.cli.records import folder_option, record_in, standing_of

_IN_PART = (
    "Otras versiones escriben otros bytes, lo que por sí solo no es una diferencia de tarifas. No se halló en"
    " ellos una cifra ajena al mes, pero no se comprobaron sus nombres ni sus textos, ni que cada cifra"
    " esté en su lugar. Eso lo prueban las versiones de manifest.json, o la huella del cierre con"
    " --fingerprint."
)
_MISREAD = (
    "O esta versión corrigió la lectura, o alguien alteró los archivos. Solo la huella del cierre, con"
    " --fingerprint, dice cuál de las dos."
)
_MOST_CELLS = 20
_VOUCHED = "Es la huella que se dio: ningún archivo cambió desde que se guardó."
_UNSIGNED = (
    "El registro no va firmado: no prueba que los insumos sean ciertos, ni que nadie rehízo el mes entero."
    " Para esto último, compare la huella con la que se guardó al cerrarlo."
)


@command
@month_argument(required=True)
@version_option
@folder_option
@click.option(
    "--fingerprint", metavar="HUELLA", help="La huella que dio «close». El mes debe tener esa misma."
)
@click.option(
    "--strict",
    is_flag=True,
    help="Falla también si un archivo se comprobó solo en parte, salvo que --fingerprint lo avale.",
)
@workers_option
def verify(
    raw: Path,
    out: Path,
    month: str,
    version: int | None,
    folder: Path | None,
    fingerprint: str | None,
    strict: bool,
    workers: int | None,
) -> int:
    archive = None if folder else Archive(out)
    record = record_in(folder, month, version) if folder else Archive(out).record(month, version)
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
    verdict.notes += standing_of(record, version)
    _show(verdict)
    if not verdict.ok:
        if archive and (verdict.changed or verdict.missing):
            command = f"tarifas restore {month}" + (f" --version {version}" if version else "")
            click.echo(f"Si el cambio fue un accidente, «{command}» repone los archivos.")
        click.echo(f"{month} NO se verifica.")
        return console.REFUSED
    in_part = spanish.count(len(verdict.in_part), "archivo")
    if strict and (verdict.in_part or verdict.misread) and not fingerprint:
        why = (
            "sus archivos originales se leen distinto"
            if verdict.misread
            else f"{in_part} con comprobación parcial"
        )
        click.echo(f"{month} NO se verifica con --strict: {why}.")
        return console.REFUSED
    whole = spanish.count(verdict.files - len(verdict.in_part), "archivo")
    rest = f"; {in_part} más, solo en parte" if verdict.in_part else ""
    extent = " en parte" if verdict.misread else ""
    click.echo(
        f"{month} se verifica{extent}: {whole} salen de sus insumos{rest}.\nHuella: {record.fingerprint}"
    )
    click.echo(_VOUCHED if fingerprint else _UNSIGNED)
    return console.DONE


def _show(verdict: Verdict) -> None:
    console.show_paths("Archivos cambiados", verdict.changed)
    console.show_paths("Archivos faltantes", verdict.missing)
    console.show_paths("Archivos inesperados", verdict.unexpected)
    console.show_paths(
        "Archivos cambiados que no son lo que dan los insumos, aunque SHA256SUMS los avala",
        verdict.not_reproduced,
    )
    if verdict.misread:
        click.echo("Segunda lectura: los archivos originales no dan las tablas con que se calculó el mes.")
        for line in verdict.misread[:_MOST_CELLS]:
            click.echo(f"  {line}")
        if more := len(verdict.misread[_MOST_CELLS:]):
            click.echo(f"  Hay {spanish.count(more, 'diferencia más', 'diferencias más')}.")
        if verdict.ok:
            click.echo(_MISREAD)
    elif verdict.misread is not None:
        click.echo(
            "Segunda lectura: los archivos originales dan las mismas tablas con que se calculó el mes."
        )
    for line in (*verdict.problems, *verdict.notes):
        click.echo(line)
    if verdict.own_templates:
        click.echo(console.own_templates(verdict.own_templates))
    for line in console.finding_lines(verdict.warnings):
        click.echo(line)
    console.show_paths(f"Comprobados solo en parte ({spanish.number(len(verdict.in_part))})", verdict.in_part)
    if verdict.in_part:
        click.echo(_IN_PART)
