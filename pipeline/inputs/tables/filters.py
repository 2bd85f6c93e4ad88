"""`filtros`: which rows count, or subtract, by what they hold in one of the analyst's own columns."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Subject, Where
from pipeline.basics.text import closest, fold
from pipeline.inputs.common import ANY, COUNTS, LEFT_OUT, SUBTRACTS
from pipeline.inputs.files.sheet import Sheet, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.feed import LAST_MONTH, Feed
from pipeline.inputs.tables.data import InputRow


class Ruling(NamedTuple):
    """What `filtros` does to one row, and why."""

    action: str = COUNTS
    reason: str = ""


class _Cell(NamedTuple):
    """A cell of a column that is not read, with what the rest of its row holds."""

    value: Any
    where: Where
    row: str


class Filters:
    """Applies the rules of `filtros` to each sheet, and watches the ignored columns that have none."""

    def __init__(
        self, rules: Iterable[InputRow], sheets_named: Callable[[str], list[Sheet]], report: Report
    ) -> None:
        self._rules, self._report = list(rules), report
        self._by_sheet: defaultdict[int, dict[str, list[InputRow]]] = defaultdict(dict)
        for rule in self._rules:
            for sheet in sheets_named(rule["hoja"]):
                self._by_sheet[id(sheet)].setdefault(fold(rule["encabezado"]), []).append(rule)
        self._met: set[InputRow] = set()
        """The rules that found a sheet to apply to."""
        self._ignored: defaultdict[tuple[str, str, str], list[_Cell]] = defaultdict(list)
        """The cells of the purchases that count, by table, sheet's pattern and ignored header."""
        self.is_settled = True
        """False once an error leaves it unknown whether some row counts."""

    def mark(self, feed: Feed) -> Feed:
        """Tells a feed which of its headers have rules, and returns it."""
        feed.filtered = frozenset(self._by_sheet[id(feed.sheet)])
        return feed

    def rulings(self, body: Body) -> tuple[list[Ruling], list[tuple[int, Where, str]]]:
        """Returns each row's ruling; and for each cell that no rule names, its row, its place and
        an error.
        """
        rulings, unnamed = [Ruling()] * len(body.rows), []
        for position, rules in self._columns_with_rules(body):
            header, actions = shown(body.header.texts[position]), self._actions(rules, body)
            for index, cell in enumerate(_column(body, position)):
                text = _text(cell)
                said = f"«{header}» dice «{text}»" if text else f"«{header}» está en blanco"
                if not (action := actions.get(_key(text)) or actions.get(ANY)):
                    message = (
                        f"{said}, y ninguna regla dice si esa fila cuenta. Agregue en «filtros» la fila"
                        f" {rules[0]['hoja']} | {header} | {text or '(en blanco)'} | {COUNTS}, {LEFT_OUT} o"
                        f" {SUBTRACTS}."
                    )
                    unnamed.append((index, body.sheet.at(int(body.rows[index]), position), message))
                if action != COUNTS and rulings[index].action != LEFT_OUT:
                    rulings[index] = Ruling(action or LEFT_OUT, said)
        return rulings, unnamed

    def refuse(self, unnamed: Iterable[tuple[int, Where, str]], of_the_month: NDArray[np.bool_]) -> None:
        """Reports each value that no rule names at its first cell, unless it is only in other months."""
        first: dict[str, tuple[Where, str]] = {}
        for index, where, message in unnamed:
            if of_the_month[index]:
                first.setdefault(fold(message), (where, message))
        for where, message in first.values():
            self._fault(Error.MAPPING_UNFIT, where, message)

    def watch(self, body: Body, counted: NDArray[np.bool_]) -> None:
        """Notes what the purchases that count hold in the columns that are neither read nor ruled."""
        feed, header = body.feed, body.header
        if not feed.table.signed:
            return
        read, rows = {*header.positions.values(), *header.unit_columns}, body.rows[counted].tolist()
        contents = body.contents(rows)
        for position, cell in enumerate(header.texts):
            text = shown(cell)
            is_read = position in read or any(other.columns_of(cell) for other in feed.siblings)
            if not is_read and fold(text) not in (*feed.filtered, fold(LAST_MONTH), ""):
                places = (body.sheet.at(row, position) for row in rows)
                self._ignored[feed.table.name, feed.pattern, text] += map(
                    _Cell, _column(body, position)[counted], places, contents
                )

    def finish(self, is_complete: bool) -> None:
        """Refuses the rules that applied to no sheet, and warns of the columns that seem to need one."""
        unmet = {fold(rule["hoja"]): rule for rule in reversed(self._rules) if rule not in self._met}
        for rule in unmet.values() if is_complete else ():
            message = (
                f"Ninguna hoja «{rule['hoja']}» con el encabezado «{rule['encabezado']}» alimenta una"
                " tabla, así"
                " que la regla no se aplicaría. Corríjala o bórrela."
            )
            self._fault(Error.MAPPING_UNFIT, rule.at("hoja"), message)
        for (table, pattern, header), cells in self._ignored.items():
            _check_set_apart(table, pattern, header, cells, self._report)

    def _columns_with_rules(self, body: Body) -> list[tuple[int, list[InputRow]]]:
        """Returns the position of each header that has rules, and refuses a rule whose header is gone."""
        found, texts = [], [shown(cell) for cell in body.header.texts]
        for header, rules in self._by_sheet[id(body.sheet)].items():
            positions = [position for position, text in enumerate(texts) if fold(text) == header]
            rules = [rule for rule in rules if positions or rule["hoja"] != ANY]
            self._met.update(rules)
            if positions[1:]:
                message = (
                    f"«{texts[positions[0]]}» está dos veces, y «filtros» no sabe cuál es. Deje una sola."
                )
                self._fault(Error.DUPLICATE_HEADER, body.sheet.at(body.header.row, positions[1]), message)
            elif positions:
                found.append((positions[0], rules))
            elif rules:
                meant = closest(header, filter(None, texts), 0.6)
                message = (
                    f"En {body.sheet.where} no está el encabezado «{rules[0]['encabezado']}»."
                    f"{f' ¿Ahora es «{meant}»?' if meant else ''} Corrija sus filas en «filtros»."
                )
                self._fault(Error.MAPPING_UNFIT, rules[0].at("encabezado"), message)
        return found

    def _actions(self, rules: list[InputRow], body: Body) -> dict[str, str]:
        """Returns the action for each value of one header, and refuses the rules that cannot be followed."""
        by_value: dict[str, InputRow] = {}
        for rule in rules:
            first = by_value.setdefault(_key(rule["valor"] or ""), rule)
            if first["accion"] != rule["accion"]:
                message = f"La fila {first.line} dice «{first['accion']}» del mismo valor. Deje una sola."
                self._fault(Error.DUPLICATE_KEY, rule.at("accion"), message)
            elif rule["accion"] == SUBTRACTS and not body.feed.table.signed:
                message = f"Solo una compra puede restar, y esa hoja alimenta «{body.feed.table.name}»."
                self._fault(Error.MAPPING_UNFIT, rule.at("accion"), message)
        return {value: rule["accion"] for value, rule in by_value.items()}

    def _fault(self, code: Error, where: Where, message: str) -> None:
        self._report.add(code, where, message)
        self.is_settled = False


def _column(body: Body, position: int) -> NDArray[np.object_]:
    """Returns the data rows' cells at a position. A merged cell holds for every row that it spans."""
    rows = body.sheet.rows
    merged = {
        row: rows[top][position]
        for (top, left), (bottom, _) in body.sheet.merges
        if left == position and body.header.row < top < len(rows)
        for row in range(top, min(bottom + 1, len(rows)))
    }
    return np.fromiter((merged.get(row, rows[row][position]) for row in body.rows.tolist()), object)


def _text(cell: Any) -> str:
    return ("VERDADERO" if cell else "FALSO") if type(cell) is bool else shown(cell)


def _key(text: str) -> str:
    """Returns a value without case or accents, and a code without the leading zeros that Excel drops."""
    return (text.lstrip("0") or "0") if text.isdigit() else fold(text)


def _check_set_apart(table: str, pattern: str, header: str, cells: list[_Cell], report: Report) -> None:
    """Warns of a column in which most purchases have one value and some have another. Dates mark nothing."""
    if all(isinstance(cell.value, date) for cell in cells):
        return
    keys = [_key(_text(cell.value)) for cell in cells]
    ((usual, count),) = Counter(keys).most_common(1)
    if not len(cells) / 2 < count < len(cells):
        return
    odd = [cell for cell, key in zip(cells, keys, strict=True) if key != usual]
    common, *others = (
        f"«{text}»" if (text := _text(cell.value)) else "la celda en blanco"
        for cell in (cells[keys.index(usual)], *odd)
    )
    rule = f"{pattern or odd[0].where.sheet or odd[0].where.file} | {header} |"
    message = (
        f"La columna «{header}» no se lee, y aparta {spanish.count(len(odd), 'compra')} de las demás, con"
        f" {spanish.listing(dict.fromkeys(others), 'o', at_most=4)} en vez de {common}"
        f" ({spanish.listing((cell.where.cell or '' for cell in odd), at_most=6)}). Se contaron todas. Si no"
        f" es así, agregue en «filtros» una fila por valor, como {rule}"
        f" {_text(odd[0].value) or '(en blanco)'}"
        f" | {LEFT_OUT}; si la columna no importa, solo {rule} {ANY} | {COUNTS}."
    )
    rows = "\n".join(sorted(f"{_text(cell.value)}|{cell.row}" for cell in odd))
    report.add(Warn.ROWS_SET_APART, odd[0].where, message, Subject(table, fold(pattern), header, rows))
