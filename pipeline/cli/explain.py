"""Defines `tarifas explain`, which prints the derivation of a published figure."""

from collections.abc import Callable
from pathlib import Path

import click

from pipeline.archive.checksums import SUMS
from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.audit.explain import explain as derive
from pipeline.audit.explain_text import explanation_lines
from pipeline.audit.selection import NotFound
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.disk import entries_under, is_link
from pipeline.basics.findings import Where, blocked, refused
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, month_argument, version_option
from pipeline.cli.exports import export, refuse_if_taken
from pipeline.cli.records import folder_option, record_in, standing_of
from pipeline.run.replay import under_todays_rules
from pipeline.tariffs.registry import FILTERS


def filter_options(function: Callable[..., int]) -> Callable[..., int]:
    for item in reversed(FILTERS.values()):
        flags = (f"--{name}" for name in (item.name, *item.aliases))
        function = click.option(*flags, item.name, help=item.help)(function)
    return function


def _page_name(context: click.Context, parameter: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise click.BadParameter("el nombre debe terminar en .html. El navegador la imprime, también en PDF.")
    return path


@command
@month_argument()
@filter_options
@click.option("--all", "everything", is_flag=True, help="Todas las filas que coincidan, por muchas que sean.")
@version_option
@folder_option
@click.option(
    "--page",
    type=FILE,
    metavar="ARCHIVO",
    callback=_page_name,
    help="Escribe además la explicación en una página .html nueva, para imprimirla y enviarla.",
)
def explain(
    raw: Path,
    out: Path,
    month: str | None,
    everything: bool,
    version: int | None,
    folder: Path | None,
    page: Path | None,
    **given: str | None,
) -> int:
    """Aquí, si se omite MES, es el último publicado, o el de --folder."""
    refuse_if_taken(page)
    archive = None if folder else Archive(out)
    record = _alone(folder, month, version) if folder else _published(Archive(out), month, version)
    if page and any((parent / SUMS).exists() for parent in page.resolve().parents):
        raise click.BadParameter(
            "la página no puede quedar dentro de la carpeta de un mes.", param_hint="--page"
        )
    try:
        answers = derive(record, {name: text for name, text in given.items() if text}, everything)
    except NotFound as doubt:
        click.echo(doubt)
        return console.USAGE
    month, correction = record.manifest.month, record.manifest.options.correction
    cautions = [*standing_of(record, version), *_if_altered(record)]
    heading = [
        f"Tarifas de {spanish.month(month)}",
        *cautions,
        *([correction.for_an_auditor] if correction else []),
    ]
    fault = under_todays_rules(record, archive)
    click.echo("\n".join([*heading, "", *explanation_lines(answers), fault]).rstrip())
    if page:
        from pipeline.audit.explain_page import explanation_page  # Only a page needs the renderers.

        is_draft = archive and not archive.is_closed(month)
        draft = ["Este mes aún no está cerrado, y sus cifras pueden cambiar."] if is_draft else []
        export(page, explanation_page(record, answers, [*cautions, *draft, *filter(None, [fault])]))
        click.echo(
            "Puede traer precios y cantidades de compra, que no son públicos: léala antes de enviarla."
        )
    return console.DONE


def _if_altered(record: Record) -> list[str]:
    """Returns a sentence if the files that an explanation rests on are not those that were published."""
    altered = record.altered_files() if (record.folder / SUMS).exists() else [SUMS]
    if not (own := [path for path in altered if path.startswith(("auditoria/", "tablas/"))]):
        return []
    return [
        f"Este registro cambió después de publicarse ({spanish.listing(own, at_most=3)}), y su huella no"
        " avala estas cifras."
    ]


def _published(archive: Archive, month: str | None, version: int | None) -> Record:
    if not (month := month or archive.before("9999")):
        raise blocked(
            Error.NOT_PUBLISHED, f"No hay meses publicados en {archive.root}. Ejecute «tarifas run»."
        )
    return archive.record(month, version)


def _alone(folder: Path, month: str | None, version: int | None) -> Record:
    """Returns the month in a folder that somebody sent, unless it is another month or leads out of itself."""
    record = record_in(folder, month, version)
    if link := next(filter(is_link, entries_under(record.folder)), None):
        message = (
            "Es un enlace, que podría llevar fuera de la carpeta. Pida una copia con los archivos mismos."
        )
        raise refused(Error.DAMAGED_RECORD, Where(link.relative_to(record.folder).as_posix()), message)
    if month not in (None, record.manifest.month):
        raise refused(
            Error.DAMAGED_RECORD,
            Where(str(folder)),
            f"La carpeta es del mes {record.manifest.month}, no de {month}.",
        )
    return record
