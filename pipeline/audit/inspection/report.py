"""An inspection as a short summary, and as sheets."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pipeline.audit.inspection.markets import Flag
from pipeline.audit.inspection.sui import CHARGES
from pipeline.audit.inspection.survey import Coverage, Inspection
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.publish.excel.listing import Listing, Marked

_RULES, _DOUBTS, _DIRT, _READING = "No cuadra con la norma", "Por confirmar", "Datos dudosos", "Lectura"
_KINDS = {
    Error.WRONG_CONTRIBUTION.name: (_RULES, "Contribución ausente o con otra tasa"),
    Error.SUBSIDY_OVER_CAP.name: (_RULES, "Subsidio por encima del tope"),
    Error.SUBSIDISED_FIXED_CHARGE.name: (_RULES, "Cargo fijo en el estrato 1 o 2"),
    Error.WRONG_STEP.name: (_RULES, "Variación mensual fuera de la regla"),
    Warn.NEEDS_CONFIRMING.name: (_DOUBTS, "Depende de un dato que el archivo no trae"),
    Warn.NO_SUBSIDY.name: (_DOUBTS, "Estrato 1 o 2 sin subsidio"),
    Warn.UNUSUAL_MONTH.name: (_DOUBTS, "Mes posterior a la ley conocida"),
    Warn.LOST_DECIMAL_POINT.name: (_DIRT, "Punto decimal perdido"),
    Warn.NO_FIGURE.name: (_DIRT, "Cargo en blanco, en cero o negativo"),
    Warn.REPEATED_ROW.name: (_DIRT, "Fila repetida"),
    Warn.CONFLICTING_ROWS.name: (_DIRT, "Filas que se contradicen"),
    Warn.NOT_CHECKED.name: ("Sin revisar", "Regla que no se pudo revisar"),
}
_EXAMPLES = {_RULES: 2, _DOUBTS: 1, _DIRT: 1, _READING: 5}


def _kind(flag: Flag) -> tuple[str, str]:
    severity = "Error" if flag.finding.severity == "error" else "Advertencia"
    return _KINDS.get(flag.finding.code, (_READING, severity))


def summary(inspection: Inspection) -> Iterator[str]:
    months = sorted({market.month for market in inspection.markets})
    companies = len({market.name[0] for market in inspection.markets})
    yield (
        f"{spanish.count(inspection.rows, 'fila')} de {spanish.count(companies, 'empresa')}, en"
        f" {spanish.count(len(months), 'mes', 'meses')}: {' a '.join(dict.fromkeys((months[0], months[-1])))}"
    )
    groups: defaultdict[str, defaultdict[str, list[Flag]]] = defaultdict(lambda: defaultdict(list))
    for flag in inspection.flags:
        section, title = _kind(flag)
        groups[section][f"{title} [{flag.finding.code}]"].append(flag)
    for section in (section for section in _EXAMPLES if section in groups):
        yield from ("", section)
        for title, flags in groups[section].items():
            yield f"  {title}: {spanish.number(len(flags))}"
            yield from (f"    {f.finding.message}  ({f.finding.where})" for f in flags[: _EXAMPLES[section]])
    yield from ("", "Qué se revisó")
    for coverage in inspection.coverage:
        yield from _coverage(coverage)
    yield ""
    if _RULES in groups:
        yield "Son las cifras reportadas: el error puede estar en el reporte, y no en lo que se cobró."
    elif any(coverage.outcomes for coverage in inspection.coverage):
        yield "En lo que se pudo revisar, nada contradice la norma."
    else:
        yield "No se pudo revisar ninguna regla."


def _coverage(coverage: Coverage) -> Iterator[str]:
    words = {"": "sin reparos", "error": "sin cuadrar", "warning": "por confirmar"}
    counts = [f"{spanish.number(n)} {text}" for kind, text in words.items() if (n := coverage.outcomes[kind])]
    checked = spanish.count(coverage.outcomes.total(), "fila")
    yield f"  {coverage.title}: {checked}" + (f"; {spanish.listing(counts)}" if counts else "")
    for reason, tariffs in coverage.unchecked.items():
        yield f"    {spanish.count(len(tariffs), 'fila')} sin revisar: {reason}"


def as_listing(inspection: Inspection) -> Listing:
    whose = ("empresa", "id_mercado", "estrato")

    def cells(flag: Flag) -> list[Any]:
        tariff, item = flag.tariff, flag.finding
        values = tariff.row.values if tariff else {}
        own = (Marked(values[n]) if n == flag.column else values.get(n) for n in (*whose, *CHARGES))
        message = item.message.removeprefix(f"{tariff.whose}: ") if tariff else item.message
        return [
            *_kind(flag),
            tariff and tariff.month,
            *own,
            message[0].upper() + message[1:],
            str(item.where),
        ]

    headers = ("clase", "hallazgo", "mes", *whose, *CHARGES, "detalle", "celda")
    return Listing("Hallazgos", headers, list(map(cells, inspection.flags)))
