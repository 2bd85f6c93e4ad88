"""Turns a survey of published tariffs into a short summary, and a row for each finding."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.engine.regime import Inspection
from pipeline.tariffs.network.inspection.markets import RowFinding
from pipeline.tariffs.network.inspection.sui import CHARGES
from pipeline.tariffs.network.inspection.survey import Coverage, Survey, survey_files

_RULES, _DOUBTS, _BAD_DATA, _READING = "No cuadra con la norma", "Por confirmar", "Datos dudosos", "Lectura"
_KINDS = {
    Error.WRONG_CONTRIBUTION.name: (_RULES, "Contribución ausente o con otra tasa"),
    Error.SUBSIDY_OVER_CAP.name: (_RULES, "Subsidio por encima del tope"),
    Error.SUBSIDISED_FIXED_CHARGE.name: (_RULES, "Cargo fijo en el estrato 1 o 2"),
    Error.WRONG_STEP.name: (_RULES, "Variación mensual fuera de la regla"),
    Warn.NEEDS_CONFIRMING.name: (_DOUBTS, "Depende de un dato que el archivo no trae"),
    Warn.NO_SUBSIDY.name: (_DOUBTS, "Estrato 1 o 2 sin subsidio"),
    Warn.UNUSUAL_MONTH.name: (_DOUBTS, "Mes posterior a la ley conocida"),
    Warn.LOST_DECIMAL_POINT.name: (_BAD_DATA, "Punto decimal perdido"),
    Warn.NO_FIGURE.name: (_BAD_DATA, "Cargo en blanco, en cero o negativo"),
    Warn.REPEATED_ROW.name: (_BAD_DATA, "Fila repetida"),
    Warn.CONFLICTING_ROWS.name: (_BAD_DATA, "Filas que se contradicen"),
    Warn.NOT_CHECKED.name: ("Sin revisar", "Regla que no se pudo revisar"),
}
_EXAMPLES = {_RULES: 2, _DOUBTS: 1, _BAD_DATA: 1, _READING: 5}
_COPIED = ("empresa", "id_mercado", "estrato", *CHARGES)
_HEADERS = ("clase", "hallazgo", "mes", *_COPIED, "detalle", "celda")


def inspect_files(paths: list[Path]) -> Inspection:
    """Checks the tariffs in these files, which may include downloads of the IPC."""
    survey = survey_files(paths)
    findings = [found.finding for found in survey.findings]
    rows = [(_cells(found), found.column) for found in survey.findings]
    last_month = max(market.month for market in survey.markets)
    return Inspection(findings, list(_summary(survey)), last_month, _HEADERS, rows)


def _kind(found: RowFinding) -> tuple[str, str]:
    """Returns the section of the summary and the title under which a finding is listed."""
    severity = "Error" if found.finding.severity == "error" else "Advertencia"
    return _KINDS.get(found.finding.code, (_READING, severity))


def _summary(survey: Survey) -> Iterator[str]:
    months = sorted({market.month for market in survey.markets})
    companies = len({market.name[0] for market in survey.markets})
    yield (
        f"{spanish.count(survey.rows, 'fila')} de {spanish.count(companies, 'empresa')}, en"
        f" {spanish.count(len(months), 'mes', 'meses')}: {' a '.join(dict.fromkeys((months[0], months[-1])))}"
    )
    groups: defaultdict[str, defaultdict[str, list[RowFinding]]] = defaultdict(lambda: defaultdict(list))
    for found in survey.findings:
        section, title = _kind(found)
        groups[section][f"{title} [{found.finding.code}]"].append(found)
    for section in (section for section in _EXAMPLES if section in groups):
        yield from ("", section)
        for title, findings in groups[section].items():
            yield f"  {title}: {spanish.number(len(findings))}"
            yield from (
                f"    {f.finding.message}  ({f.finding.where})" for f in findings[: _EXAMPLES[section]]
            )
    yield from ("", "Qué se revisó")
    for coverage in survey.coverage:
        yield from _coverage(coverage)
    yield ""
    if _RULES in groups:
        yield "Son las cifras reportadas: el error puede estar en el reporte, y no en lo que se cobró."
    elif any(coverage.outcomes for coverage in survey.coverage):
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


def _cells(found: RowFinding) -> list[Any]:
    tariff, item = found.tariff, found.finding
    copied = map((tariff.row.values if tariff else {}).get, _COPIED)
    text = item.message.removeprefix(f"{tariff.whose}: ") if tariff else item.message
    return [*_kind(found), tariff and tariff.month, *copied, text[0].upper() + text[1:], str(item.where)]
