"""`nombres`: a name or a code that stands for another."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np

from pipeline.basics.codes import Error
from pipeline.basics.findings import Report
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import Catalogue, Column, Kind
from pipeline.inputs.common import EQUIVALENCES, NAMES
from pipeline.inputs.files.sheet import shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.inputs.values.cell import BadCell, read_cell

_OWNERS = ("empresa", "planta", "mercado")


class Renames:
    """Looks up the name that `nombres` gives to a written one, for a column and a company."""

    def __init__(self, rows: Iterable[InputRow], catalogue: Catalogue, report: Report) -> None:
        self._rows: dict[str, dict[tuple[str, str], InputRow]] = {}
        self.sizes: dict[tuple[str, Decimal], str] = {}
        """Cylinders' trade names, by the folded company («» for all) and the kilos."""
        columns = [column for table in catalogue.tables.values() for column in table.columns]
        for row in rows:
            if column := lookup(row["columna"], by_stem(reversed(columns))):
                self._add(column, row, report)
                continue
            meant = closest(row["columna"], (column.name for column in columns), 0.6)
            message = (
                "Ninguna tabla tiene la columna"
                f" «{row['columna']}».{f' ¿Quiso decir «{meant}»?' if meant else ''}"
            )
            report.add(Error.MAPPING_UNFIT, row.at("columna"), message)
        for subject, named in self._rows.items():
            for row in named.values():
                if len(self._chain(subject, row["escrito"], row["empresa"])) > len(named):
                    message = (
                        f"«{row['escrito']}» y «{row['nombre']}» se remiten el uno al otro. Borre una de"
                        " las filas."
                    )
                    report.add(Error.MAPPING_UNFIT, row.at("nombre"), message)

    def _add(self, column: Column, row: InputRow, report: Report) -> None:
        company = fold(row["empresa"] or "")
        first = self._rows.setdefault(column.subject, {}).setdefault((company, fold(row["escrito"])), row)
        if fold(first["nombre"]) != fold(row["nombre"]):
            message = (
                f"«{row['escrito']}» ya vale por «{first['nombre']}» en la fila {first.line}. Deje una sola."
            )
            report.add(Error.DUPLICATE_KEY, row.at("nombre"), message)
        try:
            value = read_cell(row["nombre"], column, None)
        except BadCell as fault:
            report.add(fault.code, row.at("nombre"), str(fault))
        else:
            if column.kind is Kind.SIZE and not re.fullmatch(
                r"[0-9.,]+ ?(k\w*)?", row["escrito"], re.IGNORECASE
            ):
                self.sizes.setdefault((company, value), row["escrito"])

    def __bool__(self) -> bool:
        return bool(self._rows)

    def _chain(self, subject: str, text: str, company: str | None) -> list[str]:
        """Returns the names that a text leads to, one after another. A circle is cut once it has closed."""
        named, names = self._rows.get(subject, {}), list[str]()
        while len(names) <= len(named):
            if not (row := named.get((fold(company or ""), fold(text))) or named.get(("", fold(text)))):
                break
            names.append(row["nombre"])
            if fold(row["nombre"]) == fold(text):
                break
            text = row["nombre"]
        return names

    def name_of(self, subject: str, text: str, company: str | None) -> str:
        return [text, *self._chain(subject, text, company)][-1]

    def written(self, subject: str) -> frozenset[str]:
        return frozenset(text for _, text in self._rows.get(subject, ()))

    def knows(self, subject: str, text: str) -> bool:
        return fold(text) in self.written(subject)

    def apply(self, body: Body, only: str | None = None) -> None:
        table = body.feed.table
        for name in sorted(body.cells.keys() & table.by_name.keys(), key=lambda name: name != "empresa"):
            if (
                (subject := table.by_name[name].subject) in self._rows
                and only in (None, name)
                and table not in (EQUIVALENCES, NAMES)
                and not table.supplies
            ):
                pairs = list(
                    zip(body.cells[name], body.cells.get("empresa", [""] * len(body.rows)), strict=True)
                )
                names = {
                    (cell, company): self.name_of(subject, shown(cell), shown(company))
                    for cell, company in set(pairs)
                    if self.knows(subject, shown(cell))
                }
                body.cells[name] = np.array([names.get(pair, pair[0]) for pair in pairs], dtype=object)

    def check_codes(self, tables: Mapping[str, InputTable], report: Report) -> None:
        """Refuses a code that `nombres` lacks, which would otherwise pass for the name of something new."""
        for subject, rows in self._rows.items():
            columns = [
                (data, c.name) for data in tables.values() for c in data.table.columns if c.domain == subject
            ]
            meanings = {fold(row["nombre"]) for row in rows.values()}
            shapes = {_shape(text) for _, text in rows if re.search("[0-9]", text)}
            for data, name in columns:
                own = set(data.frame[name].dropna())
                elsewhere = {
                    fold(text)
                    for other, n in columns
                    if other is not data
                    for text in set(other.frame[n].dropna())
                }
                is_coded = (
                    subject in _OWNERS
                    and any(feed.declared_at for feed in data.feeds)
                    and meanings & set(map(fold, own))
                )
                for code in sorted(own):
                    if fold(code) not in meanings | elsewhere and (is_coded or _shape(code) in shapes):
                        numbers = data.frame.index[data.frame[name] == code].tolist()
                        message = (
                            f"«{code}» no está en «nombres» ni en otra tabla. Agregue en «nombres» la fila"
                            f" {subject} | {code} | su nombre."
                        )
                        report.add(Error.MAPPING_UNFIT, data.at(numbers[0], name), message)
                        for number in numbers:
                            data.refuse(number, name)


def _shape(code: str) -> str:
    return re.sub("[0-9]+", "9", re.sub("[a-z]", "a", fold(code)))
