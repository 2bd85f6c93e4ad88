"""Which consumption ranges each market has."""

from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.inputs.tables.data import InputRow

RESIDENTIAL, NON_RESIDENTIAL, EVERYONE = "residencial", "noresidencial", "todos"
KNOWN_TYPES = (EVERYONE, RESIDENTIAL, "comercial", "industrial", "oficial", NON_RESIDENTIAL)
EXEMPT = "industrial exento"


def type_order(user_type: str) -> tuple[int, str]:
    kind = fold(user_type)
    return KNOWN_TYPES.index(kind) if kind in KNOWN_TYPES else len(KNOWN_TYPES), kind


def fallbacks(kind: str) -> tuple[str, ...]:
    """The user types whose ranges serve `kind`, in order of preference."""
    if kind in ("comercial", "industrial", "oficial"):
        return kind, NON_RESIDENTIAL, EVERYONE
    return kind, EVERYONE


class RangeBook:
    def __init__(self, context: Context) -> None:
        data = context.inputs["rangos"]
        self.is_whole = not data.is_faulty(*data.table.key).any()
        self._by_owner: dict[tuple[str, str], dict[str, list[InputRow]]] = {}
        for (company, owner, user_type), rows in data.grouped("empresa", "mercado", "tipo_usuario").items():
            rows.sort(key=lambda row: row.values["desde_m3"] or 0)
            self._by_owner.setdefault((company, owner), {})[fold(user_type)] = rows

    def of(self, market: InputRow) -> dict[str, list[InputRow]]:
        """By user type. A market's own ranges for a type replace its group's."""
        own, shared = (
            self._by_owner.get((market["empresa"], market[name]), {}) for name in ("mercado", "grupo")
        )
        return dict(sorted((shared | own).items(), key=lambda item: type_order(item[0])))
