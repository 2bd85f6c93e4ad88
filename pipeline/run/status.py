"""Each month's state, and what it still needs."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from pipeline.basics import spanish
from pipeline.basics.edition import TODAY
from pipeline.basics.findings import Finding, InputsRefused, Report, TarifasError
from pipeline.basics.months import day_of, month_folders, month_of, shift
from pipeline.inputs.tables.load import load_inputs
from pipeline.run.replay import under_todays_rules
from pipeline.run.workspace import Workspace
from pipeline.tariffs import lpg
from pipeline.tariffs.registry import CATALOGUE

State = Literal["no inputs", "ready", "refused", "published", "stale", "closed"]


@dataclass
class MonthStatus:
    month: str
    state: State
    next_step: str = ""
    inputs_changed: bool = False
    errors: list[Finding] = field(default_factory=list)


def days_left(month: str, today: date) -> dict[str, int]:
    """Negative once the day has passed."""
    return {f"days_to_day_{day}": (day_of(month, day) - today).days for day in lpg.DEADLINES}


def deadlines(workspace: Workspace) -> dict[int, str]:
    """Only LPG has any. The last published month tells whether the company sells it, or else a later one."""
    published = workspace.archive.before("9999")
    if published and any(map(workspace.archive.record(published).has_table, lpg.REGIME.outputs)):
        return lpg.DEADLINES
    for month in (month for month in workspace.raw_months() if month > (published or "")):
        inputs = load_inputs(workspace.raw / month, CATALOGUE, Report(), TODAY, month)
        if any(len(inputs[table.name]) for table in lpg.REGIME.tables):
            return lpg.DEADLINES
    return {}


def month_statuses(workspace: Workspace, today: date) -> list[MonthStatus]:
    known = {*month_folders(workspace.raw), *workspace.archive.months()}
    known.add(max(month_of(today), min(known, default="")))  # Nothing is due before the first month.
    gaps = {
        earlier for month in known for ago in range(1, 13) if (earlier := shift(month, -ago)) > min(known)
    }
    # A month is computed after the unpublished ones just before it, so only the last of a run is asked for.
    statuses: dict[str, MonthStatus] = {}
    for month in sorted(known | gaps, reverse=True):
        if month in statuses:
            continue
        if workspace.archive.find(month):
            statuses[month] = _published(workspace, month)
        elif workspace.has_inputs(month):
            statuses |= _unpublished(workspace, month)
        else:
            statuses[month] = MonthStatus(month, "no inputs", f"Faltan los insumos: tarifas new {month}")
    return [statuses[month] for month in sorted(statuses)]


def _published(workspace: Workspace, month: str) -> MonthStatus:
    archive = workspace.archive
    rerun = archive.command_to_rerun(month)
    try:
        changed = (drift := workspace.drift(month)).changed
        if month in archive.stale(through=month):
            return MonthStatus(month, "stale", f"Cambió un mes anterior: {rerun}", changed)
        corrected = under_todays_rules(archive.record(month), archive)
    except InputsRefused as damage:
        return MonthStatus(
            month, "stale", "Su registro, o el de un mes anterior, está dañado.", errors=list(damage.findings)
        )
    next_step = f"Sus insumos cambiaron después: {rerun}" if changed else corrected or drift.doubt
    if archive.is_closed(month):
        return MonthStatus(month, "closed", next_step, changed)
    return MonthStatus(
        month, "published", next_step or f"Cuando salga el aviso: tarifas close {month}", changed
    )


def _unpublished(workspace: Workspace, month: str) -> dict[str, MonthStatus]:
    statuses, months = {}, workspace.pending(month)
    try:
        for step in workspace.check(month):
            statuses[step.month] = MonthStatus(
                step.month, "ready", f"Falta publicarlo: tarifas run {step.month}"
            )
    except TarifasError as error:
        failed, *waiting = months[len(statuses) :]
        errors = [item for item in error.findings if item.severity == "error"]
        next_step = f"{spanish.count(len(errors), 'error', 'errores')}: tarifas check {failed}"
        statuses[failed] = MonthStatus(failed, "refused", next_step, errors=errors)
        statuses |= {
            later: MonthStatus(later, "refused", f"Depende de {failed}, que tiene errores.")
            for later in waiting
        }
    return statuses


def status_json(workspace: Workspace, today: date) -> dict[str, Any]:
    return {
        "today": today.isoformat(),
        "month": month_of(today),
        **days_left(month_of(today), today),
        "months": [
            {
                "month": status.month,
                "state": status.state,
                "is_final": workspace.archive.is_closed(status.month),
                "inputs_changed": status.inputs_changed,
                "next_step": status.next_step,
                "errors": [item.as_dict() for item in status.errors],
                **days_left(status.month, today),
            }
            for status in month_statuses(workspace, today)
        ],
    }
