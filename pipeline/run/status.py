"""Works out the state of each month and what it still needs, for `tarifas status`."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from pipeline.basics import spanish
from pipeline.basics.edition import TODAY
from pipeline.basics.findings import Finding, InputsRefused, Report, TarifasError
from pipeline.basics.months import day_of, month_folders, month_of, shift
from pipeline.engine.regime import Regime
from pipeline.inputs.tables.load import load_inputs
from pipeline.run.replay import under_todays_rules
from pipeline.run.workspace import Workspace
from pipeline.tariffs.registry import CATALOGUE, REGIMES

State = Literal["no inputs", "ready", "refused", "published", "stale", "closed"]


@dataclass
class MonthStatus:
    month: str
    state: State
    next_step: str = ""
    inputs_changed: bool = False
    errors: list[Finding] = field(default_factory=list)


def days_left(month: str, today: date) -> dict[str, int]:
    """Returns the days until each deadline of any regime, which are negative once it has passed."""
    days = sorted({day for regime in REGIMES for day in regime.deadlines})
    return {f"days_to_day_{day}": (day_of(month, day) - today).days for day in days}


def deadlines(workspace: Workspace) -> dict[int, str]:
    """Returns what falls due on each day of the month, under the regimes that the folder uses."""
    used = (regime for regime in REGIMES if regime.deadlines and _uses(workspace, regime))
    return {day: what for regime in used for day, what in regime.deadlines.items()}


def _uses(workspace: Workspace, regime: Regime) -> bool:
    """Returns whether the last published month has the regime's results, or a later month its inputs."""
    published = workspace.archive.before("9999")
    if published and any(map(workspace.archive.record(published).has_table, regime.outputs)):
        return True
    for month in workspace.raw_months():
        if month > (published or ""):
            inputs = load_inputs(workspace.raw / month, CATALOGUE, Report(), TODAY, month)
            if any(len(inputs[table.name]) for table in regime.tables):
                return True
    return False


def month_statuses(workspace: Workspace, today: date) -> list[MonthStatus]:
    """Returns the status of each known month, of the current one and of the gaps before them."""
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
        message = "Su registro, o el de un mes anterior, está dañado."
        return MonthStatus(month, "stale", message, errors=list(damage.findings))
    next_step = f"Sus insumos cambiaron después: {rerun}" if changed else corrected or drift.doubt
    if archive.is_closed(month):
        return MonthStatus(month, "closed", next_step, changed)
    next_step = next_step or f"Cuando salga el aviso: tarifas close {month}"
    return MonthStatus(month, "published", next_step, changed)


def _unpublished(workspace: Workspace, month: str) -> dict[str, MonthStatus]:
    """Checks a month and the unpublished ones just before it, and returns the status of each."""
    statuses, months = {}, workspace.pending(month)
    try:
        for step in workspace.check(month):
            next_step = f"Falta publicarlo: tarifas run {step.month}"
            statuses[step.month] = MonthStatus(step.month, "ready", next_step)
    except TarifasError as error:
        failed, *waiting = months[len(statuses) :]
        errors = [item for item in error.findings if item.severity == "error"]
        next_step = f"{spanish.count(len(errors), 'error', 'errores')}: tarifas check {failed}"
        statuses[failed] = MonthStatus(failed, "refused", next_step, errors=errors)
        for later in waiting:
            statuses[later] = MonthStatus(later, "refused", f"Depende de {failed}, que tiene errores.")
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
