"""Guesses rows of `equivalencias` and `nombres` from the analyst's files, for the analyst to confirm."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import SequenceMatcher
from pathlib import PurePath
from statistics import median
from typing import Any, NamedTuple

from pipeline.basics.edition import FORMAT_1
from pipeline.basics.text import fold, words
from pipeline.inputs.catalogue import Column, Table
from pipeline.inputs.common import IGNORE, MATRIX
from pipeline.inputs.files.sheet import Sheet, is_blank, shown
from pipeline.inputs.sheets.feed import SIZE, looks_like_a_size
from pipeline.inputs.sheets.header import is_figure
from pipeline.inputs.sheets.names import by_stem, lookup, near_miss, stem
from pipeline.inputs.sheets.units import FILLERS, UNIT_WORDS
from pipeline.inputs.values.cell import KG_OF_POUNDS
from pipeline.inputs.values.dates import MONTH_NUMBERS
from pipeline.scaffold.blank import ToFill
from pipeline.tariffs.registry import CATALOGUE

# What ERPs and price lists call a column. These serve only to guess.
_ALSO_CALLED = {
    "planta": "centro bodega almacen sede sucursal",
    "fuente": "proveedor origen tercero productor vendedor",
    "contrato": "orden pedido oc documento factura",
    "kg_por_galon": "densidad",
    "precio_kg": "unitario unit",
    "valor_total": "valor importe total neto subtotal",
    "concepto": "descripcion detalle",
    "precio": "unitario unit tarifa",
    "valor": "importe total neto subtotal",
    "cantidad": "volumen peso",
    "fecha": "fecha",
    "municipio": "poblacion ciudad localidad lugar destino",
    "codigo_dane": "dane codigo",
    "mercado": "zona",
}
# Words that may go with those and not change their meaning. Any other may: «Valor IVA», «Fecha vencimiento».
_QUALIFIERS = {
    "precio_kg": "valor vr vlr costo",
    "valor_total": "vr vlr costo factura",
    "precio": "valor vr vlr costo",
    "valor": "vr vlr costo factura",
    "cantidad": "neto neta total",
    "cantidad_kg": "neto neta total",
    "fecha": "factura documento doc emision contabilizacion",
}
# The symbols that notices print, as in «Gm,i,j ($/m³)», and the column that each stands for.
_SYMBOLS = {
    "gm": "g",
    "tm": "t",
    "tvm": "t_terrestre",
    "pm": "compresion",
    "dm": "d",
    "cf": "cargo_fijo",
    "cfm": "cargo_fijo",
    "p": "perdidas_pct",
    "ρ": "perdidas_pct",
    "cvm": "cv",
    "ccm": "cc",
    "cuvm": "cuv",
}
_NEUTRAL = frozenset({"nombre", "numero", "no", "nro", "n", "compra", "comprada", "facturada"})
_NAMED, _WEAK, _MISSPELT = 2.0, 0.5, 0.8
_HEADER_ROWS = 30
_KG_PER_POUND = 0.4536
_POUNDS = re.compile("lb|libra", re.IGNORECASE)
_SYMBOL = re.compile(r"\s*([^\W\d]+)(?:[ ,]+[ijkm]\b)*")
_FIGURE = re.compile(r"[-($ ]*[0-9][0-9.,' ]*[%) -]*")
_CODE = re.compile(r"[A-Z]{0,4}[-_]?[0-9]+[A-Z]?|[A-Z]{2,4}")


class _HeaderGuess(NamedTuple):
    """Supposes that one row of a sheet is the header of a table, and says what each position holds."""

    table: Table
    row: int
    columns: dict[int, Column]
    sizes: list[int]
    doubtful: set[int]
    """The positions whose header resembles its column too little, or no more than another does."""

    @property
    def score(self) -> tuple[int, int]:
        """Ranks guesses by the columns that they find, and then by how few required ones they lack."""
        found = {
            name for column in self.columns.values() for name in (column.name, column.conversion.replaces)
        }
        found |= {"empresa", *([SIZE] if self.sizes else [])}
        lacking = sum(column.required and column.name not in found for column in self.table.columns)
        return len({column.name for column in self.columns.values()}) + len(self.sizes), -lacking


def _similarity(header: str, column: Column) -> float:
    """Returns the share of a header's words that fit the column or, if it is misspelt, of its letters."""
    hints = set(_ALSO_CALLED.get(column.name, "").split())
    own = {*words(column.name), *hints}
    said = {word for word in words(header) if word in hints or word not in UNIT_WORDS} - FILLERS
    if not (said & hints or (stem(header) and near_miss(header, [column]))):
        return 0
    fitting = said & {*own, *_NEUTRAL, *_QUALIFIERS.get(column.name, "").split()}
    letters = SequenceMatcher(None, stem(header), stem(column.name)).ratio()
    return max(len(fitting) / max(len(said), 1), letters if letters >= _MISSPELT else _WEAK / 2)


def _symbol(header: Any) -> str:
    """Returns the name of the column whose symbol a header is, with or without its subscripts and unit."""
    found = _SYMBOL.match(header) if isinstance(header, str) else None
    is_alone = found and not stem(header[found.end() :])
    return _SYMBOLS.get(fold(found[1]).removesuffix("ij"), "") if found and is_alone else ""


def _guesses(cells: list[Any], table: Table) -> Iterator[tuple[float, int, Column]]:
    """Yields each header's similarity, position and likeliest column. A unit such as «Kilos» has none."""
    known = by_stem(table.columns)
    for position, cell in enumerate(cells):
        if column := lookup(cell, known) or table.by_name.get(_symbol(cell)):
            yield _NAMED, position, column
        elif isinstance(cell, str) and not is_blank(cell):
            similarity, column = max(
                ((_similarity(cell, c), c) for c in table.columns), key=lambda pair: pair[0]
            )
            if similarity:
                yield similarity, position, column


def _header_guesses(sheet: Sheet, tables: Iterable[Table]) -> Iterator[_HeaderGuess]:
    """Yields a guess for each table and each of the sheet's first rows that may be its header."""
    for table in (table for table in tables if FORMAT_1.reads(table.name) or table.signed):
        for row, cells in enumerate(sheet.rows[:_HEADER_ROWS]):
            guesses, columns, doubtful = list(_guesses(cells, table)), {}, set()
            for similarity, position, column in guesses:
                rivals = [(other, at) for other, at, c in guesses if c is column and other >= similarity]
                if max(rivals)[0] == similarity:
                    columns[position] = column
                    if similarity <= _WEAK or len(rivals) > 1:
                        doubtful.add(position)
            sizes = [at for at, cell in enumerate(cells) if SIZE in table.by_name and looks_like_a_size(cell)]
            if columns:
                yield _HeaderGuess(table, row, columns, sizes if len(sizes) > 1 else [], doubtful)


def _with_its_companions(
    best: _HeaderGuess, guesses: list[_HeaderGuess], header: list[Any]
) -> list[_HeaderGuess]:
    """Adds the tables of the symbols that `best` has no column for, as a sheet of markets may also
    have Dm.
    """
    layouts, names = [best], {column.name for column in best.columns.values() if column.domain}
    for other in sorted(guesses, key=lambda guess: guess.score, reverse=True):
        taken = {position for layout in layouts for position in layout.columns}
        symbols = (
            {at: c for at, c in other.columns.items() if at not in taken and _symbol(header[at]) == c.name}
            if other.row == best.row
            else {}
        )
        shared = {at: column for at, column in other.columns.items() if column.name in names}
        if symbols and any(column.name != "empresa" for column in shared.values()):
            own = {at: c for at, c in other.columns.items() if at not in taken and at not in other.doubtful}
            layouts.append(other._replace(columns=shared | own, sizes=[], doubtful=set()))
    return layouts


def _has_figures(sheet: Sheet, layout: _HeaderGuess, position: int) -> bool:
    cells = (cells[position] for cells in sheet.rows[layout.row + 1 :])
    return any(not isinstance(cell, date) and _FIGURE.fullmatch(shown(cell)) for cell in cells)


def _kilos(size: str) -> float:
    """Returns the kilos of a size such as «15 kg» or «33 lb», to half a kilo if the law fixes none."""
    figure = float(re.findall("[0-9]+(?:[.,][0-9]+)?", size)[0].replace(",", "."))
    if not _POUNDS.search(size):
        return figure
    return KG_OF_POUNDS.get(int(figure)) or round(2 * figure * _KG_PER_POUND) / 2


def _pattern(sheet: Sheet, is_alone: bool) -> str:
    """Returns a name for `equivalencias` that fits the sheet every month, with `*` from its date onwards."""
    is_generic = not sheet.name or re.fullmatch(r"(hoja|sheet|datos|data) ?[0-9]*", sheet.name, re.IGNORECASE)
    name = PurePath(sheet.file).stem if is_alone and is_generic else sheet.title
    for word in re.finditer(r"[^\W\d_]+|[0-9]{4,}", name):
        if word.start() and (word[0].isdigit() or word[0].lower() in MONTH_NUMBERS):
            return f"{name[: word.start()].rstrip(' _-')}*"
    return name


@dataclass
class Draft:
    """Collects the guessed rows, the tables that they feed, and the sheets that resemble no table."""

    known_plants: Collection[str] = ()
    named: Collection[str] = ()
    """The spellings that `nombres` already has, folded."""
    candidates: Sequence[Table] = tuple(CATALOGUE.tables.values())
    """The tables that a sheet may be taken for."""
    equivalences: list[dict[str, Any]] = field(default_factory=list)
    names: list[dict[str, Any]] = field(default_factory=list)
    tables: set[str] = field(default_factory=set)
    not_understood: list[Sheet] = field(default_factory=list)

    def add(self, sheets: list[tuple[Sheet, bool]]) -> None:
        """Adds the guesses about these sheets. Each comes with whether it is its file's only one."""
        found, written = [], dict[str, None]()
        for sheet, is_alone in sheets:
            guesses = list(_header_guesses(sheet, self.candidates))
            layout = max(guesses, key=lambda layout: layout.score, default=None)
            if layout and layout.score[0] > 1:
                found.append((sheet, is_alone, _with_its_companions(layout, guesses, sheet.rows[layout.row])))
                written |= dict.fromkeys(_values(sheet, layout, "planta"))
            else:
                self.not_understood.append(sheet)
        plants = [*self.known_plants, *(name for name in written if not _CODE.fullmatch(name))]
        for code in filter(_CODE.fullmatch, written):
            self._name("planta", code, None, "Parece un código. Escriba el nombre de la planta.")
        for sheet, is_alone, layouts in found:
            everything = set(range(len(sheet.rows[0])))
            unclaimed = everything - {at for layout in layouts for at in (*layout.columns, *layout.sizes)}
            for layout in layouts:
                own = unclaimed if layout is layouts[0] else set()
                self._describe(sheet, _pattern(sheet, is_alone), layout, own, plants)

    def _name(self, column: str, written: str, name: Any, why: str) -> None:
        if fold(written) not in self.named and all(row["escrito"] != written for row in self.names):
            self.names.append(_guess(why, columna=column, escrito=written, nombre=name or ToFill()))

    def _describe(
        self, sheet: Sheet, pattern: str, layout: _HeaderGuess, unclaimed: set[int], plants: list[str]
    ) -> None:
        """Adds a row of `equivalencias` for each header, and for each required column that is absent.

        `unclaimed` are the positions that no table has a column for.
        """

        def add(column: Any, why: str, **cells: Any) -> None:
            self.equivalences.append(_guess(why, hoja=pattern, tabla=table.name, columna=column, **cells))

        table, header = layout.table, sheet.rows[layout.row]
        above_the_header = (shown(cell) for cells in sheet.rows[: layout.row] for cell in cells)
        title = " ".join([sheet.title, *above_the_header])
        self.tables.add(table.name)
        for position, cell in enumerate(header):
            if position in layout.doubtful:
                name = layout.columns[position].name
                why = f"Podría ser «{name}». Si lo es, escríbalo en «columna»; si no, escriba «{IGNORE}»."
                add(ToFill(), why, encabezado=shown(cell))
            elif column := layout.columns.get(position):
                sample = next(iter(_values(sheet, layout, column.name)), "")
                add(column.name, f"{column.help} Trae, por ejemplo, «{sample}».", encabezado=shown(cell))
            elif position not in unclaimed or is_blank(cell):
                continue
            elif _has_figures(sheet, layout, position):
                why = f"Trae cifras. ¿Cuentan para la tarifa? Escriba en «columna» cuál es, o «{IGNORE}»."
                add(ToFill(), why, encabezado=shown(cell))
            else:
                add(IGNORE, "No parece contar para la tarifa.", encabezado=shown(cell))
        found = {
            name for column in layout.columns.values() for name in (column.name, column.conversion.replaces)
        }
        if layout.sizes:
            charges = [column for column in table.columns if column.unit == "$/kg"]
            named = [column for column in charges if stem(column.name) in stem(title) or len(charges) == 1]
            unit = _unit_of_a_matrix(sheet, layout)
            why = f"Hay una columna por tamaño, y sus cifras parecen estar en {unit}."
            charge = named[0].name if named else ToFill(draft=charges[0].name)
            add(charge, why, encabezado=MATRIX, unidad=unit)
            found |= {SIZE, *(column.name for column in charges)}
        sizes = [shown(header[at]) for at in layout.sizes]
        sizes += filter(looks_like_a_size, _values(sheet, layout, SIZE))
        for size in sizes:
            if _POUNDS.search(size) and _kilos(size) not in KG_OF_POUNDS.values():
                why = "Kilos aproximados. Escriba los que envasa su empresa."
                self._name(SIZE, size, f"{_kilos(size):g}", why)
        for column in table.columns:
            if column.required and column.name not in (*found, "empresa"):
                plant = next((p for p in plants if set(words(p)) - {"planta"} <= set(words(title))), None)
                guess = plant if column.name == "planta" else None
                why = "No está en la hoja: escriba su encabezado, o un valor para todas las filas."
                add(column.name, why, valor=guess or ToFill())


def _guess(why: str, **cells: Any) -> dict[str, Any]:
    return cells | {"confirmado": ToFill(draft="no"), "comentario": why}


def _values(sheet: Sheet, layout: _HeaderGuess, name: str) -> list[str]:
    """Returns, as text, the filled cells under the headers that were taken for the column `name`."""
    positions = [position for position, column in layout.columns.items() if column.name == name]
    body = sheet.rows[layout.row + 1 :]
    return [shown(cells[at]) for at in positions for cells in body if not is_blank(cells[at])]


def _unit_of_a_matrix(sheet: Sheet, layout: _HeaderGuess) -> str:
    """Returns «$/cilindro» if the figures grow with the cylinder's size, and otherwise «$/kg»."""
    by_size = {}
    for position in layout.sizes:
        cells = [cells[position] for cells in sheet.rows[layout.row + 1 :] if is_figure(cells[position])]
        if figures := [float(re.sub(r"[.,][0-9]{1,2}$|[^0-9]", "", shown(cell)) or 0) for cell in cells]:
            by_size[_kilos(shown(sheet.rows[layout.row][position]))] = median(figures)
    return "$/cilindro" if by_size and by_size[max(by_size)] > 1.5 * by_size[min(by_size)] else "$/kg"
