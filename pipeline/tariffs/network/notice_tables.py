"""The tables of a network notice, from the published rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.text import fold
from pipeline.engine.state import Record
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Table
from pipeline.tariffs.network.inputs import BILL, GENERAL, LAND_COSTS, M3, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS, USER_CHARGES
from pipeline.tariffs.network.ranges import EVERYONE, RESIDENTIAL
from pipeline.tariffs.network.users import covered_users, users_of

_EVERYONE = "Todos los usuarios"
_RANGE = Column("Consumo", "m³", is_text=True)


def _range_name(row: Record) -> str:
    start, end = (
        None if row[name] is None else spanish.number(trimmed(row[name])) for name in ("desde_m3", "hasta_m3")
    )
    return f"{start} a {end}" if end else f"{start} o más" if row["desde_m3"] else "Cualquiera"


def _user_name(user_type: str) -> str:
    return _EVERYONE if fold(user_type) == EVERYONE else user_type[0].upper() + user_type[1:]


def _beneficiaries(market: Market, user_type: str) -> str:
    """Whom an option really covers, which its type alone may overstate."""
    covered = covered_users(market, fold(user_type))
    strata = [str(user.stratum) for user in covered if user.stratum]
    households = f"Estrato{'s' if len(strata) > 1 else ''} {spanish.listing(strata)}"
    if fold(user_type) == EVERYONE and len(covered) < len(users_of(market)):
        others = spanish.listing(user.name for user in covered if not user.stratum)
        return _user_name("; ".join(filter(None, (households if strata else "", others))) or user_type)
    return households if strata and fold(user_type) == RESIDENTIAL else _user_name(user_type)


def _grouped(rows: Iterable[Record], name: str) -> dict[Any, list[Record]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return groups


class Tables:
    def __init__(self, company: Company, markets: list[Market], rows: Mapping[str, list[Record]]) -> None:
        self._company, self._markets = company, markets
        self._rows = {table: _grouped(records, "mercado") for table, records in rows.items()}

    def _shown(self, row: Record, *names: str) -> list[Cell]:
        return [self._company.shown(row[name]) for name in names]

    def _by_market(self, lines: Callable[[Market], list[list[Cell]]], detail: str = "") -> list[Block]:
        entries = (
            Entry(market.name, lines(market), (detail and market.row[detail]) or "")
            for market in self._markets
        )
        return [Block("", [entry for entry in entries if entry.lines])]

    def _by_user_type(
        self, rows_of: Callable[[Market], list[Record]], line: Callable[[Record], list[Cell]]
    ) -> list[Block]:
        """A block for each market. Markets whose tables are the same print it once."""
        shared: dict[str, tuple[list[Entry], list[Market]]] = {}
        for market in self._markets:
            entries = [
                Entry(_user_name(kind), [line(row) for row in rows])
                for kind, rows in _grouped(rows_of(market), "tipo_usuario").items()
            ]
            if entries:
                shared.setdefault(repr(entries), (entries, []))[1].append(market)
        return [Block(*self._heading(markets, entries)) for entries, markets in shared.values()]

    def _heading(self, markets: list[Market], entries: list[Entry]) -> tuple[str, list[Entry], str]:
        names, group = spanish.listing(market.name for market in markets), markets[0].row["grupo"]
        if (
            len(markets) > 1
            and group
            and markets == [market for market in self._markets if market.row["grupo"] == group]
        ):
            return group, entries, names
        return (
            (names, entries, "")
            if len(markets) <= 3
            else (spanish.count(len(markets), "mercado"), entries, names)
        )

    def costs(self) -> Table:
        def lines(market: Market) -> list[list[Cell]]:
            shown, fixed = self._company.shown, self._company.shown(rounded(market.fixed_charge.value))
            row = next(
                (row for row in self._rows[UNIT_COSTS.name][market.name] if row["g"] is not None), None
            )
            if row is None:
                return [[*[None] * 9, fixed]]
            land = [shown(rounded(market.row[name])) if market.row[name] else None for name in LAND_COSTS]
            return [
                [
                    *self._shown(row, "g", "t"),
                    *land,
                    row["perdidas_pct"],
                    row["fpc"],
                    *self._shown(row, "cv", "cc"),
                    fixed,
                ]
            ]

        columns = [
            Column("Gas G", M3),
            Column("Transporte T", M3),
            *(Column(title, M3, "Incluido en T") for title in LAND_COSTS.values()),
            Column("Pérdidas ρ", "%"),
            Column("fpc"),
            Column("Cv", M3),
            Column("Cc", M3),
            Column("Cargo fijo", BILL, strong=True),
        ]
        return Table(
            "Componentes y cargo fijo por mercado",
            "Mercado",
            columns,
            self._by_market(lines, "resolucion"),
            short_title="Componentes",
        )

    def variable_charges(self) -> Table:
        blocks = self._by_user_type(
            lambda market: [
                row for row in self._rows[UNIT_COSTS.name][market.name] if row["cuv"] is not None
            ],
            lambda row: [_range_name(row), *self._shown(row, "d_pleno", "d", "cuv")],
        )
        has_full = any(
            row["d_pleno"] is not None for rows in self._rows[UNIT_COSTS.name].values() for row in rows
        )
        columns = [
            _RANGE,
            Column("D pleno", M3),
            Column("D subsidiable" if has_full else "Distribución D", M3),
            Column("Cargo variable", M3, strong=True),
        ]
        label = "Usuario"
        if all([entry.label for entry in block.entries] == [_EVERYONE] for block in blocks) and not any(
            block.detail for block in blocks
        ):
            label = "Mercado"
            blocks = [Block("", [Entry(block.title, block.entries[0].lines) for block in blocks])]
        return Table(
            "Cargo variable por rango de consumo", label, columns, blocks,
            lead="Antes de subsidios y contribuciones.",
            block_label="Mercado", short_title="Cargo variable",
        )  # fmt: skip

    def distribution_only(self) -> Table:
        blocks = self._by_user_type(
            lambda market: [row for row in self._rows[UNIT_COSTS.name][market.name] if row["cuv"] is None],
            lambda row: [_range_name(row), *self._shown(row, "d_pleno", "d")],
        )
        columns = [_RANGE, Column("D pleno", M3), Column("Distribución D", M3, strong=True)]
        return Table(
            "Usuarios que solo pagan distribución",
            "Usuario",
            columns,
            blocks,
            block_label="Mercado",
            short_title="Solo distribución",
        )

    def options(self) -> Table:
        def lines(market: Market) -> list[list[Cell]]:
            return [
                [_beneficiaries(market, row["tipo_usuario"]), *self._shown(row, "cuv", "cuva")]
                for row in self._rows[OPTION_CHARGES.name][market.name]
            ]

        columns = [
            Column("Usuarios", is_text=True),
            Column("Calculado CUv", M3),
            Column("Aplicado CUvA", M3, strong=True),
        ]
        return Table(
            "Cargo variable bajo la opción tarifaria",
            "Mercado",
            columns,
            self._by_market(lines),
            short_title="Opción tarifaria",
        )

    def subsidies(self) -> Table:
        def lines(market: Market) -> list[list[Cell]]:
            result = []
            for stratum, rows in _grouped(self._rows[SUBSIDISED.name][market.name], "estrato").items():
                modes = {row["modalidad"]: row for row in rows}
                line: list[Cell] = [str(stratum)]
                for row in map(modes.get, (GENERAL, OPTION)):
                    line += (
                        [
                            *self._shown(row, "meq", "tarifa", "subsidio_m3"),
                            self._company.shown_percent(row["subsidio_pct"]),
                        ]
                        if row
                        else [None] * 4
                    )
                result.append(line)
            return result

        has_option = any(
            row["modalidad"] == OPTION for rows in self._rows[SUBSIDISED.name].values() for row in rows
        )
        columns = [Column("Estrato", is_text=True)]
        for group in ("Sin opción tarifaria" if has_option else "", "Con opción tarifaria"):
            columns += [
                Column("Costo Meq", M3, group),
                Column("Tarifa", M3, group, strong=True),
                Column("Subsidio", M3, group),
                Column("Subsidio", "%", group),
            ]
        return Table(
            "Tarifas y subsidios de los estratos 1 y 2",
            "Mercado",
            columns,
            self._by_market(lines),
            short_title="Subsidios",
        )

    def contributions(self, high_strata: str, non_residential: str) -> Table:
        """The first range, with the contribution added. The notes give the rule for the others."""
        users = {
            "estrato 5": f"Estratos 5 y 6 (+{high_strata} %)",
            "comercial": f"Comercial (+{non_residential} %)",
            "industrial": f"Industrial (+{non_residential} %)",
        }

        def lines(market: Market) -> list[list[Cell]]:
            firsts = {
                row["usuario"]: row
                for row in reversed(self._rows[USER_CHARGES.name][market.name])
                if row["modalidad"] == GENERAL
            }
            cells = [
                self._shown(firsts[user], "cargo_fijo", "cargo_variable") if user in firsts else [None, None]
                for user in users
            ]
            return [[cell for pair in cells for cell in pair]] if firsts.keys() & users else []

        columns = [
            column
            for group in users.values()
            for column in (Column("Fijo", BILL, group), Column("Variable", M3, group))
        ]
        return Table(
            "Cargos con contribución de solidaridad", "Mercado", columns, self._by_market(lines),
            lead="Cargo fijo y cargo variable del primer rango.", short_title="Contribuciones",
        )  # fmt: skip

    def summary(self) -> Table:
        def lines(market: Market) -> list[list[Cell]]:
            rows = [row for row in self._rows[UNIT_COSTS.name][market.name] if row["cuv"] is not None]
            kind = market.type_for(RESIDENTIAL)
            return [
                self._shown(row, "g", "t", "cuv", "cargo_fijo")
                for row in rows
                if fold(row["tipo_usuario"]) == kind
            ][:1]

        columns = [
            Column("Gas G", M3),
            Column("Transporte T", M3),
            Column("Cargo variable", M3, strong=True),
            Column("Cargo fijo", BILL, strong=True),
        ]
        return Table("Cargos del primer rango residencial", "Mercado", columns, self._by_market(lines))
