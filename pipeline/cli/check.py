"""Defines `tarifas check`, which reports what `run` would find and publishes nothing."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import click

from pipeline.basics.findings import Finding, TarifasError
from pipeline.basics.messages import by_cause
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, json_option, month_argument
from pipeline.publish.templates import own_files
from pipeline.run.workspace import Workspace, of_month


@dataclass
class Examination:
    """Holds what checking a month found, and shows it as text, as JSON or as a web page."""

    workspace: Workspace
    month: str | None
    status: int = console.DONE
    findings: list[Finding] = field(default_factory=list)
    own_templates: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def write_page(self, path: Path) -> None:
        from pipeline.publish.web.findings import write_findings_page  # Only a page needs the renderer.

        findings = [replace(item, message=console.worded(item.message)) for item in by_cause(self.findings)]
        write_findings_page(path, self.workspace.raw, self.month, findings, self.own_templates)

    def show(self, has_page: bool) -> None:
        console.show_findings(self.findings, has_page)
        for remark in self.remarks:
            click.echo(remark)
        if self.own_templates:
            click.echo(console.own_templates(self.own_templates))
        verdict = "Se puede publicar" if self.status == console.DONE else "No se puede publicar"
        click.echo(f"{verdict}{f' {self.month}' if self.month else ''}: {console.tally(self.findings)}.")

    def as_json(self) -> dict[str, object]:
        report = console.verdict_json(self.status == console.DONE, self.findings)
        return report | ({"own_templates": self.own_templates} if self.own_templates else {})


def examine(workspace: Workspace, month: str | None) -> Examination:
    """Checks a month, or the latest one. A refusal goes into the result, and is not raised."""
    result = Examination(workspace, month)
    try:
        result.month = month = month or workspace.latest()
        with console.progress() as progress:
            progress(f"{month}: revisando")
            for step in workspace.check(month):
                result.findings += of_month(step.warnings, step.month, month)
                if step.month == month:
                    result.own_templates = own_files(step.result.companies)
                    result.remarks += step.result.tariffs.context.inputs.remarks
    except TarifasError as error:
        result.findings += error.findings
        result.status = console.exit_status(error)
    return result


@command
@month_argument()
@json_option
@click.option(
    "--page",
    type=FILE,
    metavar="ARCHIVO",
    help="Escribe además los hallazgos como página web, cada uno con las celdas que lo rodean.",
)
def check(raw: Path, out: Path, month: str | None, as_json: bool, page: Path | None) -> int:
    result = examine(Workspace(raw, out), month)
    if as_json:
        console.show_json(result.as_json())
    else:
        result.show(has_page=bool(page))
    if page:
        result.write_page(page)
        click.echo(f"Se escribió {page}.", err=as_json)
    return result.status
