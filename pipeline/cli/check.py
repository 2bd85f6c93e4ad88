"""`tarifas check`."""

from pathlib import Path

import click

from pipeline.basics.findings import Finding, TarifasError
from pipeline.cli import console
from pipeline.cli.arguments import command, json_option, month_argument
from pipeline.publish.templates import own_files
from pipeline.run.workspace import Workspace, of_month


@command
@month_argument()
@json_option
def check(raw: Path, out: Path, month: str | None, as_json: bool) -> int:
    workspace, findings, status = Workspace(raw, out), list[Finding](), console.DONE
    own_templates = list[str]()
    try:
        month = month or workspace.latest()
        with console.progress() as progress:
            progress(f"{month}: revisando")
            for step in workspace.check(month):
                findings += of_month(step.warnings, step.month, month)
                if step.month == month:
                    own_templates = own_files(step.result.companies)
    except TarifasError as error:
        findings += error.findings
        status = console.exit_status(error)
    if as_json:
        report = {"ok": status == console.DONE, "findings": [item.as_dict() for item in findings]}
        console.show_json(report | ({"own_templates": own_templates} if own_templates else {}))
    else:
        console.show_findings(findings)
        if own_templates:
            click.echo(console.own_templates(own_templates))
        verdict = "Se puede publicar" if status == console.DONE else "No se puede publicar"
        click.echo(f"{verdict}{f' {month}' if month else ''}: {console.tally(findings)}.")
    return status
