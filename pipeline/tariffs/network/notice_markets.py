"""The table of each market's fixed charge, subsidies and option; and its summary for the regulators."""

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.state import RowValues
from pipeline.notice.model import Block, Cell, Column, Entry, Table
from pipeline.tariffs.network.inputs import BILL, GENERAL, M3, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.notice_rows import Published, grouped, user_name
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS
from pipeline.tariffs.network.ranges import EVERYONE, RESIDENTIAL
from pipeline.tariffs.network.users import covered_users, users_of

_FIXED, _WITH_OPTION = "Cargo fijo por factura", "Con opción tarifaria"
_LAST_PLACE = ("un peso", "diez centavos", "un centavo")
_NO_SUBSIDY: list[Cell] = [None] * 4


def market_table(published: Published) -> Table:
    markets = published.markets
    subsidies = [row for market in markets for row in published.of(market, SUBSIDISED)]
    has_option = any(published.of(market, OPTION_CHARGES) for market in markets)
    others = {market.name: _other_options(published, market) for market in markets}
    only_strata = not any(others.values())

    def entry(market: Market) -> Entry:
        fixed = [
            published.company.shown(rounded(market.fixed_charge.value)),
            *published.with_contribution(market, "cargo_fijo"),
        ]
        lines: list[list[Cell]] = [
            [str(stratum) if only_strata else f"Estrato {stratum}", *_subsidy_cells(published, rows)]
            for stratum, rows in grouped(published.of(market, SUBSIDISED), "estrato").items()
        ]
        lines += [[users, *_NO_SUBSIDY, cuva, *_NO_SUBSIDY] for users, cuva in others[market.name]]
        lines = lines or [[None, *_NO_SUBSIDY, None, *_NO_SUBSIDY]]
        return Entry(market.name, [fixed + line for line in lines], market.row["resolucion"] or "")

    columns = [
        Column("General", "$", _FIXED, strong=True, per_entry=True),
        *(Column(payers, "$", _FIXED, per_entry=True) for payers in published.payers()),
        Column("Estrato" if only_strata else "Usuario", is_text=True),
        *_subsidy_columns("Sin opción tarifaria" if has_option else "Consumo subsidiado"),
        Column("CUvA", M3, _WITH_OPTION, strong=True, symbol="CUvA" if only_strata else ""),
        *_subsidy_columns(_WITH_OPTION),
    ]
    subjects = ["Cargo fijo", *["subsidios"] * bool(subsidies), *["opción tarifaria"] * has_option]
    return Table(
        f"{spanish.listing(subjects)} por mercado",
        "Mercado",
        columns,
        [Block("", list(map(entry, markets)))],
        lead="El CUvA reemplaza al cargo variable del primer rango." if has_option else "",
        note=_rounding_note(published, subsidies),
        short_title=spanish.listing(subjects[:2]),
    )


def _subsidy_columns(group: str) -> list[Column]:
    return [
        Column("Meq", M3, group),
        Column("Tarifa", M3, group, strong=True),
        Column("Subsidio", M3, group),
        Column("Sub.", "%", group),
    ]


def _subsidy_cells(published: Published, rows: list[RowValues]) -> list[Cell]:
    """A stratum's figures without the option, its CUvA, and its figures with the option."""

    def cells(row: RowValues | None) -> list[Cell]:
        if row is None:
            return _NO_SUBSIDY
        percent = published.company.shown_percent(row["subsidio_pct"])
        return [*published.shown(row, "meq", "tarifa", "subsidio_m3"), percent]

    general, option = map({row["modalidad"]: row for row in rows}.get, (GENERAL, OPTION))
    return [*cells(general), published.company.shown(option["cuv"] if option else None), *cells(option)]


def _other_options(published: Published, market: Market) -> list[tuple[str, Cell]]:
    """Whom each option covers, and its CUvA, unless the subsidised strata's own lines say it all."""
    said = {row["estrato"] for row in published.of(market, SUBSIDISED) if row["modalidad"] == OPTION}
    options: list[tuple[str, Cell]] = []
    for row in published.of(market, OPTION_CHARGES):
        strata = {user.stratum for user in covered_users(market, fold(row["tipo_usuario"]))}
        if not strata or not strata <= said:
            options.append(
                (_beneficiaries(market, row["tipo_usuario"]), published.company.shown(row["cuva"]))
            )
    return options


def _beneficiaries(market: Market, user_type: str) -> str:
    """Whom an option really covers, which its type alone may overstate."""
    covered = covered_users(market, fold(user_type))
    strata = [str(user.stratum) for user in covered if user.stratum]
    households = f"Estrato{'s' if len(strata) > 1 else ''} {spanish.listing(strata)}"
    if fold(user_type) == EVERYONE and len(covered) < len(users_of(market)):
        others = spanish.listing(user.name for user in covered if not user.stratum)
        return user_name("; ".join(filter(None, (households if strata else "", others))) or user_type)
    return households if strata and fold(user_type) == RESIDENTIAL else user_name(user_type)


def _rounding_note(published: Published, subsidies: list[RowValues]) -> str:
    places = published.company.decimals
    if all(
        rounded(row["meq"], places) == rounded(row["tarifa"], places) + rounded(row["subsidio_m3"], places)
        for row in subsidies
    ):
        return ""
    return (
        "Cada cifra se redondea por separado, así que la tarifa más el subsidio puede diferir del Meq en"
        f" {_LAST_PLACE[places]}."
    )


def summary_table(published: Published) -> Table:
    def first_range(market: Market) -> list[list[Cell]]:
        return [
            published.shown(row, "g", "t", "cuv", "cargo_fijo")
            for row in published.of(market, UNIT_COSTS)
            if row["cuv"] is not None and fold(row["tipo_usuario"]) == market.type_for(RESIDENTIAL)
        ][:1]

    columns = [
        Column("Gas G", M3),
        Column("Transporte T", M3),
        Column("Cargo variable", M3, strong=True),
        Column("Cargo fijo", BILL, strong=True),
    ]
    entries = [Entry(market.name, lines) for market in published.markets if (lines := first_range(market))]
    return Table("Cargos del primer rango residencial", "Mercado", columns, [Block("", entries)])
