"""Which IPC and IPP a month uses."""

from collections.abc import Iterator

from pipeline.basics.months import shift
from pipeline.inputs.tables.load import Inputs

# Each table that uses an index: the columns that together ask for it, the series, and how many months of it.
_USES = (
    ("mercados", ("cargo_fijo_mes_base",), "ipc", 1),
    ("rangos", ("d_mes_base",), "ipp", 1),
    ("rangos", ("d_mes_base", "d_aom"), "ipc", 1),
    ("subsidios", ("estrato",), "ipc", 2),
)


def indices_needed(inputs: Inputs, month: str) -> Iterator[tuple[str, str]]:
    lags = {
        company: row.values["valor"]
        for (name, company), row in inputs["parametros"].keyed().items()
        if name == "rezago_indices"
    }
    for table, columns, series, count in _USES:
        asking = (row.values for row in inputs[table].rows() if None not in map(row.values.get, columns))
        for company in {row["empresa"] for row in asking}:
            lag = lags.get(company) or lags.get(None) or 1
            yield from ((series, shift(month, -lag - ago)) for ago in range(count))
