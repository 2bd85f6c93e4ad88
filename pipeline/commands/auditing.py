"""`verify`, `explain` and `diff`."""

import re
from collections.abc import Mapping
from pathlib import Path

import click

from pipeline import spanish
from pipeline.audit import diff_report
from pipeline.audit.archive import Archive
from pipeline.audit.diff import differences
from pipeline.audit.explain import explain as derivation
from pipeline.audit.record import Record
from pipeline.audit.selection import NotFound
from pipeline.audit.verify import verify as verdict_on
from pipeline.codes import Error
from pipeline.commands import console
from pipeline.disk import create_files
from pipeline.findings import blocked
from pipeline.months import is_month
from pipeline.replay import under_todays_rules


def _record(archive: Archive, month: str, version: int | None) -> Record:
    if version is None:
        return archive.record(month)
    if record := archive.versions(month).get(version):
        return record
    kept = spanish.listing(map(str, archive.versions(month))) or "ninguna"
    raise blocked(
        Error.NOT_PUBLISHED,
        f"{month} no tiene una versión reemplazada número {version}. Las que hay: {kept}.",
    )


def verify(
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
    record = Record(folder) if folder else _record(Archive(out), month, version)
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


def explain(
    out: Path, month: str | None, version: int | None, query: Mapping[str, str], everything: bool
) -> int:
    archive = Archive(out)
    if not (month := month or archive.before("9999")):
        raise blocked(Error.NOT_PUBLISHED, f"No hay meses publicados en {out}. Ejecute «tarifas run».")
    try:
        lines = list(derivation(record := _record(archive, month, version), query, everything))
    except NotFound as doubt:
        click.echo(doubt)
        return console.USAGE
    click.echo(
        "\n".join(
            [f"Tarifas de {spanish.month(month)}", "", *lines, under_todays_rules(record, archive)]
        ).rstrip()
    )
    return console.DONE


def diff(out: Path, month: str, other: str | None, csv_path: Path | None) -> int:
    archive = Archive(out)
    new, versions = archive.record(month), archive.versions(month)
    if other in (None, month):
        other = f"v{max(versions)}" if versions else archive.before(month) if other is None else None
    if other is None:
        raise blocked(
            Error.NOT_PUBLISHED,
            f"No hay un mes anterior ni una versión anterior de {month} con que comparar.",
        )
    version = re.fullmatch("v?([0-9]{1,3})", other)
    if not version and not is_month(other):
        raise click.BadParameter("write a month (AAAA-MM) or a version (v1).", param_hint="OTHER")
    old = _record(archive, month, int(version[1])) if version else archive.record(other)

    found = differences(old, new)
    click.echo(f"{month} frente a {f'su versión {version[1]}' if version else other}")
    if version and (correction := new.manifest.options.correction):
        click.echo(f"Motivo de la corrección: {correction.reason}")
    click.echo("\n".join(["", *diff_report.summary(found, is_correction=bool(version))]).rstrip())
    if csv_path:
        create_files(csv_path.parent, {csv_path.name: diff_report.as_csv(found, is_correction=bool(version))})
        click.echo(f"\nSe escribió {csv_path}, con {spanish.count(len(found), 'fila')}.")
    return console.DONE
