"""`tarifas new`: a month's folder, with what carries over from the month before."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from pipeline.archive.record import INPUTS
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.findings import InputsRefused, Report, blocked
from pipeline.basics.months import shift
from pipeline.basics.text import fold
from pipeline.inputs import common
from pipeline.inputs.catalogue import Life, Table
from pipeline.inputs.files.folder import template_files
from pipeline.inputs.tables.load import Inputs, load_inputs
from pipeline.run.workspace import Workspace, of_month
from pipeline.scaffold.blank import TO_FILL, blank_workbook
from pipeline.tariffs.registry import CATALOGUE, REGIMES

WORKBOOK = "insumos.xlsx"


def new_month(workspace: Workspace, month: str, regimes: Collection[str]) -> tuple[Path, str | None]:
    """Writes the month's workbook. Gives its path, and the month whose standing data it carries."""
    folder = workspace.raw / month
    previous, inputs = _previous_inputs(workspace, month)
    had = {name for name, data in inputs.tables.items() if data.letters} if inputs else set()
    in_use = [r for r in REGIMES if inputs and any(inputs[table.name] for table in r.tables)]
    asked = regimes or [regime.name for regime in REGIMES if regime.is_current and not in_use]
    added = [regime for regime in REGIMES if regime.name in asked and regime not in in_use]
    wanted = had | {table.name for tables in (common.TABLES, *(r.tables for r in added)) for table in tables}
    sheets = {
        table: _carried(table, inputs, month) for name, table in CATALOGUE.tables.items() if name in wanted
    }
    parameters = dict.fromkeys(
        p.column for group in (*(r.parameters for r in in_use + added), common.SETTINGS) for p in group
    )

    # An official download that is already there is welcome; a table would then be in the folder twice.
    if any(data.letters for data in load_inputs(folder, CATALOGUE, Report()).tables.values()):
        raise blocked(
            Error.ALREADY_EXISTS,
            f"{folder} ya tiene insumos, y no se tocaron. Sáquelos de allí si quiere empezar de nuevo.",
        )
    companions = (
        {name: content for name, content in _companions(inputs).items() if not (folder / name).exists()}
        if inputs
        else {}
    )
    create_files(folder, {WORKBOOK: blank_workbook(month, sheets, list(parameters)), **companions})
    return folder / WORKBOOK, previous


def _previous_inputs(workspace: Workspace, month: str) -> tuple[str | None, Inputs | None]:
    previous = max(
        (other for other in (*workspace.raw_months(), *workspace.archive.months()) if other < month),
        default=None,
    )
    if previous is None:
        return None, None
    folder = (
        workspace.raw / previous
        if workspace.has_inputs(previous)
        else workspace.archive.record(previous).folder / INPUTS
    )
    report = Report()
    inputs = load_inputs(folder, CATALOGUE, report)
    # A cell that cannot be read would be carried as a blank. One that is blank already loses nothing.
    if faults := [
        item for item in report.findings if item.severity == "error" and item.code != Error.MISSING_VALUE.name
    ]:
        raise InputsRefused(of_month(faults, previous, month))
    return previous, inputs


def _carried(table: Table, inputs: Inputs | None, month: str) -> list[dict[str, Any]]:
    def carry(name: str, row: Mapping[str, Any]) -> Any:
        column = table.by_name[name]
        if table is common.PARAMETERS and name == "valor" and row["parametro"]:
            column = CATALOGUE.parameters[row["parametro"]].column
        if row[name] is None or column.life is Life.OPENING:
            return None
        return TO_FILL if column.life is Life.MONTHLY else row[name]

    rows = [
        {name: carry(name, row.values) for name in table.by_name}
        for row in (inputs[table.name].rows() if inputs else ())
    ]
    if table is common.INDICES and inputs and rows:
        # A company that works a month behind does not have last month's index yet, and does not need it.
        lags = [
            r.values["valor"]
            for r in inputs["parametros"].rows()
            if r.values["parametro"] == "rezago_indices"
        ]
        needed = shift(month, -min(filter(None, lags), default=1))
        if all(row["mes"] != needed for row in rows):
            rows.append({"mes": needed} | {n: TO_FILL for n in ("ipc", "ipp") if any(r[n] for r in rows)})
    return rows


def _companions(inputs: Inputs) -> dict[str, bytes]:
    """Logos, own templates and the DIVIPOLA list. An IPC download is not one: it lacks the new month."""
    folder, logos = inputs.folder, {fold(name) for name in inputs["empresas"].frame["logo"] if name}
    names = [name for name in folder.other_files() if fold(name) in logos] + template_files(folder.path)
    with_tables = {data.source.file for data in inputs.tables.values()}
    names += [name for name in inputs.divipola_files if name not in with_tables]
    return {name: content for name in names if (content := folder.load(name)) is not None}
