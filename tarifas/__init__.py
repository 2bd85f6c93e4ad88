"""A month's tariffs as DataFrames. These five names are the whole public Python API.

>>> month = tarifas.compute("2026-12", raw="data/raw", out="data/out")  # doctest: +SKIP
>>> month.tables["cu_glp"].query("municipio == 'Tunja'")  # doctest: +SKIP
"""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.basics.findings import CannotProceed, Finding, InputsRefused

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["CannotProceed", "Finding", "InputsRefused", "Result", "compute"]


@dataclass(frozen=True)
class Result:
    month: str
    tables: dict[str, "pd.DataFrame"]
    """Those that `tablas/` would hold, by name, with the same columns. Figures are exact decimals."""
    warnings: tuple[Finding, ...]


def compute(
    month: str | None = None, *, raw: str | PathLike[str] = "data/raw", out: str | PathLike[str] = "data/out"
) -> Result:
    """Validates and computes `month` (AAAA-MM; by default the latest in `raw`), and writes nothing.

    It starts from the months published in `out`, as `tarifas run` would. Raises InputsRefused if the inputs
    have errors, and CannotProceed if there are none or the month before is stale. Both carry `findings`.
    """
    import pandas as pd

    from pipeline.basics.months import is_month
    from pipeline.run.workspace import Workspace

    if month is not None and not is_month(month):
        raise ValueError(f"{month!r} is not a month: write it as AAAA-MM")
    workspace = Workspace(Path(raw), Path(out))
    *_, step = workspace.compute(month or workspace.latest())
    tables = {
        name: table.to_pandas(types_mapper=pd.ArrowDtype)
        for name, table in step.result.tariffs.tables.items()
    }
    return Result(step.month, tables, tuple(step.warnings))
