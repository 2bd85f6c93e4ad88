"""Guides the steps behind the launchers. Each asks a question or two, runs a command and opens a file."""

import shlex
from collections.abc import Sequence
from pathlib import Path

import click

from pipeline.audit.export import KINDS, kinds_of
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.findings import Report, blocked
from pipeline.basics.months import month_of, shift, today_in_bogota
from pipeline.cli import COMMANDS, console, desktop, questions, tarifas
from pipeline.cli.check import examine
from pipeline.cli.close import make_official, show_open_matters
from pipeline.cli.exports import EXPORTS
from pipeline.inputs.files.folder import RawFolder, table_files
from pipeline.inputs.tables.identify import is_a_download, open_sheets
from pipeline.publish.web.review import REVIEW
from pipeline.run.workspace import Workspace
from pipeline.scaffold.blank import WORKBOOK
from pipeline.scaffold.installation import Installation
from pipeline.scaffold.launchers import LAUNCHERS
from pipeline.scaffold.working_folder import SCHEDULING_FOLDER
from pipeline.tariffs.registry import REGIMES

FINDINGS_PAGE = Path("hallazgos.html")


def invoke(*arguments: str | Path) -> int:
    """Runs a command as if it had been typed, and returns its exit status."""
    try:
        tarifas.main(list(map(str, arguments)), prog_name="tarifas")
    except SystemExit as end:
        return int(end.code or 0)


def _say_next_step(situation: str, step: str) -> None:
    click.secho(f"\n{situation}, haga doble clic en «{LAUNCHERS[step]}».", bold=True)


class Routine:
    """Has a method for each launcher, which works in the current folder and returns the exit status."""

    def __init__(self, installation: Installation, dropped: Sequence[Path] = ()) -> None:
        self._installation, self._dropped = installation, dropped
        self._workspace = Workspace(installation.raw, installation.out)
        self._archive = self._workspace.archive

    def prepare(self) -> int:
        month = questions.month("preparar", self._month_to_prepare())
        folder = self._workspace.raw / month
        if any(path.is_dir() for path in self._dropped):
            raise click.ClickException("Suelte los archivos, y no la carpeta que los contiene.")
        if _is_begun(folder):
            click.echo(f"{month} ya estaba preparado.")
            create_files(folder, {path.name: path.read_bytes() for path in self._dropped})
            console.show_paths("Se le agregó", [path.name for path in self._dropped])
        elif status := self._run("new", month, *self._source_of_a_new_month()):
            return status
        desktop.show(folder / WORKBOOK if (folder / WORKBOOK).exists() else folder)
        _say_next_step("Cuando haya llenado y guardado el libro", "check")
        return console.DONE

    def check(self) -> int:
        result = examine(self._workspace, self._month_in_hand("revisar"))
        result.show(has_page=True)
        result.write_page(FINDINGS_PAGE)
        desktop.show(FINDINGS_PAGE)
        if result.status == console.DONE:
            _say_next_step("Si todo está en orden", "publish")
        else:
            _say_next_step("Cuando haya corregido y guardado el libro", "check")
        return result.status

    def publish(self) -> int:
        month, correction = self._month_in_hand("publicar"), []
        if self._archive.is_closed(month):
            click.echo(
                f"{month} está cerrado. Se conserva la versión anterior; si cambia una cifra, se imprime el"
                " motivo."
            )
            if not questions.confirm("¿Publicar una corrección?"):
                return _nothing_done()
            correction = [f"--correct={click.prompt('Motivo de la corrección')}"]
        status = self._run("run", month, *correction)
        if status == console.REFUSED:
            _say_next_step("Para ver cada error en su celda", "check")
        elif status == console.DONE:
            desktop.show(self._workspace.out / month / REVIEW)
            if correction:
                self._copy_fingerprint(month)
            else:
                _say_next_step("Lea esa página antes de firmar. Cuando salga el aviso", "close")
        return status

    def close(self) -> int:
        if not (published := self._archive.months()):
            message = f"Aún no hay un mes que cerrar. Haga doble clic en «{LAUNCHERS['publish']}»."
            raise blocked(Error.NOT_PUBLISHED, message)
        drafts = [month for month in published if not self._archive.is_closed(month)]
        month = drafts[0] if len(drafts) == 1 else questions.month("cerrar", (drafts or published)[-1])
        show_open_matters(self._archive.record(month))
        if month in drafts:
            click.echo(
                "Cerrar hace oficial lo último que se publicó. Después solo cambia con una corrección."
            )
            if self._workspace.drift(month).changed:
                click.secho(
                    "Los insumos cambiaron después de publicar, y ese cambio no quedaría.", fg="yellow"
                )
            if not questions.confirm(f"¿Cerrar {spanish.month(month)}?"):
                return _nothing_done()
        make_official(self._workspace, month)
        self._copy_fingerprint(month)
        _say_next_step("Para llevar estas tarifas a la facturación", "export")
        return console.DONE

    def export(self) -> int:
        if not (published := self._archive.months()):
            message = f"Aún no hay un mes que exportar. Haga doble clic en «{LAUNCHERS['publish']}»."
            raise blocked(Error.NOT_PUBLISHED, message)
        month = questions.month("exportar", published[-1])
        kinds = {KINDS[kind]: kind for kind in kinds_of(self._archive.record(month)) or KINDS}
        kind = questions.choose("¿Qué va a exportar?", kinds)
        if (status := self._run("export", month, kind)) == console.DONE:
            desktop.show(self._workspace.out / EXPORTS / month)
        return status

    def schedule(self) -> int:
        folder = self._installation.folder
        if not desktop.IS_WINDOWS:
            click.echo(
                f"Fuera de Windows, use un archivo de {folder / SCHEDULING_FOLDER}: cada uno dice cómo."
            )
            return console.NOT_NOW
        if desktop.is_scheduled(folder):
            if not questions.confirm("Esta carpeta ya está programada. ¿Quitar la programación?"):
                return _nothing_done()
            desktop.unschedule(folder)
            click.echo("Se quitó la programación.")
            return console.DONE
        click.echo(
            "Windows puede publicar el mes en curso del 1 al 15, a las 8:00 a. m. y a las 4:00 p. m. o cuando"
            " usted inicie sesión. Nunca lo cierra."
        )
        if not questions.confirm("¿Programarlo?"):
            return _nothing_done()
        desktop.schedule(self._installation)
        click.echo(
            f"Quedó programado como «{desktop.task_name(folder)}». El resultado de cada intento queda en"
            f" {self._workspace.out / 'registro' / 'ultima.txt'}."
        )
        return console.DONE

    def more(self) -> int:
        """Prompts for commands, so that those without a launcher need no terminal or shell quoting."""
        invoke("--help")
        click.echo("\nEscriba una orden, por ejemplo: explain --municipio Tunja. Para salir, pulse Enter.")
        while line := click.prompt("\ntarifas", "", show_default=False, prompt_suffix=" ").strip():
            lexer = shlex.shlex(line.removeprefix("tarifas "), posix=True)
            lexer.whitespace_split, lexer.quotes, lexer.escape, lexer.commenters = True, '"', "", ""
            try:
                words = list(lexer)
            except ValueError:
                click.echo("Falta cerrar unas comillas.")
            else:
                run = self._run if words[0] in COMMANDS else invoke
                run(*words)
        return console.DONE

    def _run(self, command: str, *arguments: str | Path) -> int:
        return invoke(command, *self._installation.options, *arguments)

    def _month_to_prepare(self) -> str:
        """Returns the last month while there may be work left in it, and otherwise the next."""
        today = month_of(today_in_bogota())
        last = max([*self._workspace.raw_months(), *self._archive.months()], default=today)
        is_done = self._archive.is_closed(last) or (last < today and self._archive.find(last))
        return shift(last, 1) if is_done else last

    def _source_of_a_new_month(self) -> Sequence[str | Path]:
        """Returns the arguments for `new`: the dropped files or, for a first month, the chosen regimes."""
        if self._dropped:
            return ["--from", *self._dropped]
        folders = (self._workspace.raw / month for month in self._workspace.raw_months())
        if self._archive.months() or any(map(_is_begun, folders)):
            return []
        offered = [regime for regime in REGIMES if regime.product]
        choices = {regime.product: [regime] for regime in offered}
        choices["Ambos" if len(offered) == 2 else "Todos"] = offered
        return [f"--regime={regime.name}" for regime in questions.choose("¿Qué vende su empresa?", choices)]

    def _month_in_hand(self, verb: str) -> str:
        """Returns the only month that is open or outdated, or else asks for one.

        It suggests the oldest outdated month, because that one holds up the rest.
        """
        if not (months := self._workspace.raw_months()):
            message = f"Aún no hay insumos. Haga doble clic en «{LAUNCHERS['prepare']}»."
            raise blocked(Error.NO_INPUTS, message)
        stale = self._archive.stale()
        outdated = [m for m in months if m in stale or self._workspace.drift(m).changed]
        in_hand = [m for m in months if m in outdated or not self._archive.is_closed(m)]
        if len(in_hand) == 1:
            return in_hand[0]
        return questions.month(verb, outdated[0] if outdated else (in_hand or months)[-1])

    def _copy_fingerprint(self, month: str) -> None:
        if desktop.copy(f"Huella de {month}: {self._archive.record(month).fingerprint}"):
            click.echo("La huella ya está copiada: péguela en un correo con Ctrl+V.")


def _is_begun(folder: Path) -> bool:
    """Returns whether a month's folder has any inputs other than official downloads."""
    raw = RawFolder(folder, Report())
    return (folder / WORKBOOK).exists() or not all(
        is_a_download(open_sheets(raw, name) or []) for name in table_files(folder)
    )


def _nothing_done() -> int:
    click.echo("No se hizo nada.")
    return console.DONE
