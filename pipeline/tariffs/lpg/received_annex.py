"""A distributor's annex in a retailer's month, where it supplies `costos_planta` and `distribucion`."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.text import fold, mistyped
from pipeline.inputs.catalogue import Table, label, price
from pipeline.inputs.common import MONTH
from pipeline.inputs.tables.data import InputRow, InputTable, tuples
from pipeline.inputs.tables.validate import check_rows
from pipeline.tariffs.lpg.inputs import CHANNELS, DISTRIBUTION, GIVEN_COSTS, HOME, KG, SHOP, SIZE

Tables = Mapping[str, InputTable]
Listing = list[InputRow]
"""One plant's rows in an annex: one for each size."""
Key = tuple[str, ...]

_NAME = "anexo_minoristas"
_NAMING_A_PLANT = ("cargos_municipales", "tanques", "distribucion", "costos_planta")


def full_name(plant: str, distributor: str) -> str:
    return f"{plant} ({distributor})"


def annex_rows(tables: Tables) -> dict[Key, Listing]:
    """Returns the annex's rows for each company and plant that takes its costs from one."""
    if not len(tables[_NAME]):
        return {}
    by_name = _by_name(tables[_NAME])
    return {
        key: listing
        for key, row in tables["costos_planta"].keyed().items()
        for listing in by_name.get(fold(key[1]), ())
        if row.values["distribuidor"] == listing[0]["distribuidor"]
    }


def check_charge(typed: InputRow, ceiling: InputRow, distributor: str, report: Report) -> None:
    """Refuses a retailer's D that is above its distributor's."""
    own, highest = typed.values["d"], ceiling.values["d"]
    if None not in (own, highest) and rounded(own) > rounded(highest):
        message = (
            f"D es {spanish.number(own, 2)} $/kg, y el de {distributor} es {spanish.number(highest, 2)}"
            f" ({ceiling.at('d')}). Un minorista no puede trasladar uno mayor (art. 6): bájelo."
        )
        report.add(Error.OUT_OF_RANGE, typed.at("d"), message)


def _by_name(annex: InputTable) -> dict[str, list[Listing]]:
    """Returns the plants that each folded name may mean. Each plant has a short name and a full one."""
    found = defaultdict(list)
    for (distributor, plant), rows in annex.grouped("distribuidor", "planta").items():
        for name in (plant, full_name(plant, distributor)):
            found[fold(name)].append(rows)
    return found


def _supply(tables: Tables, month: str, report: Report) -> None:
    """Adds G, T and D from the annexes, for each plant that a company names and has no gas of its own for."""
    annex, costs = tables[_NAME], tables["costos_planta"]
    _check_annex(annex, month, report)
    by_name, stated = _by_name(annex), costs.keyed()
    own = {
        *tables["compras"].grouped("empresa", "planta"),
        *tables["traslados"].grouped("empresa", "destino"),
    }
    own |= {key for key, row in stated.items() if row.values["sin_compras"]}
    chosen: dict[tuple[str, InputRow], tuple[Key, Listing]] = {}
    for key, first in _plants_named(tables).items():
        told = stated[key].values["distribuidor"] if key in stated else None
        offered = [] if key in own else by_name.get(fold(key[1]), [])
        if not (listings := [rows for rows in offered if told in (None, rows[0]["distribuidor"])]):
            if told and (meant := mistyped(told, (rows[0]["distribuidor"] for rows in offered))):
                message = (
                    f"El anexo que trae «{key[1]}» es de «{meant}». Escriba ese nombre, o retire el anexo."
                )
                report.add(Error.UNKNOWN_REFERENCE, stated[key].at("distribuidor"), message)
        elif len(listings) > 1:
            names = sorted(f"«{full_name(rows[0]['planta'], rows[0]['distribuidor'])}»" for rows in listings)
            message = f"«{key[1]}» está en más de un anexo. Escriba {spanish.listing(names, 'o')}."
            report.add(Error.UNKNOWN_REFERENCE, first.at("planta"), message)
            _rename(tables, key, None, report)
        elif (name := chosen.setdefault((key[0], listings[0][0]), (key, listings[0]))[0]) != key:
            _rename(tables, key, name[1], report)
    for key, listing in chosen.values():
        _supply_costs(costs, key, listing[0], report)
        _supply_charges(tables, key, listing, report)

    used = {row["distribuidor"] for _, row in chosen}
    for (distributor,), rows in annex.grouped("distribuidor").items():
        if distributor not in used and not report.failed:
            plants = spanish.listing(dict.fromkeys(f"«{row['planta']}»" for row in rows), "o", at_most=5)
            message = (
                f"Ningún municipio se atiende desde {plants}, así que el anexo de {distributor} no se usó."
            )
            report.add(Warn.IGNORED_SHEET, rows[0].at("planta"), message)


def _check_annex(annex: InputTable, month: str, report: Report) -> None:
    """Refuses an annex of another month, and one in which a plant's rows disagree."""
    for (distributor, other), rows in annex.grouped("distribuidor", "mes").items():
        if other != month:
            message = (
                f"El anexo de {distributor} es de {spanish.month(other)}, y las tarifas son de"
                f" {spanish.month(month)}. Sáquelo de la carpeta y ponga el de este mes."
            )
            report.add(Error.CONFLICTING_INPUTS, rows[0].at("mes"), message)
    for first, *others in annex.grouped("distribuidor", "mes", "planta").values():
        for row, name in ((row, name) for row in others for name in "gtnz"):
            is_read = annex.faulty.isdisjoint({(row.number, name), (first.number, name)})
            if is_read and row[name] != first[name]:
                message = (
                    f"«{row['planta']}» tiene otro {name.upper()} en {first.at(name)}. Use el anexo tal"
                    " como llegó."
                )
                report.add(Error.DUPLICATE_KEY, row.at(name), message)


def _plants_named(tables: Tables) -> dict[Key, InputRow]:
    """Returns the first row that names each company and plant, the towns' before any other."""
    firsts: dict[Key, InputRow] = {}
    for data in map(tables.__getitem__, _NAMING_A_PLANT):
        named = data.frame[["empresa", "planta"]].dropna().drop_duplicates()
        for number, key in zip(named.index.tolist(), tuples(named, named.columns), strict=True):
            firsts.setdefault(key, data.row(number))
    return firsts


def _rename(tables: Tables, key: Key, name: str | None, report: Report) -> None:
    """Gives a plant one name in all of a company's tables. With None, refuses the cells that name it."""
    for data in map(tables.__getitem__, _NAMING_A_PLANT):
        numbers = data.frame.index[(data.frame["empresa"] == key[0]) & (data.frame["planta"] == key[1])]
        data.frame.loc[numbers, "planta"] = name
        if name is None:
            data.faulty |= {(number, "planta") for number in numbers.tolist()}
        elif len(numbers):
            check_rows(data, report)


def _supply_costs(costs: InputTable, key: Key, given: InputRow, report: Report) -> None:
    typed = costs.keyed().get(key) or costs.add_row({"empresa": key[0], "planta": key[1]}, given.at("planta"))
    for name in ("g", "t", "distribuidor"):
        if typed.values[name] is None:
            costs.copy_cell(typed.number, name, given)
        elif given.values[name] not in (None, typed[name]):
            message = (
                f"«{name}» es {spanish.value(typed[name])}, y el anexo dice {spanish.value(given[name])}"
                f" ({given.at(name)}). Borre esta fila, o pida el anexo correcto."
            )
            report.add(Error.CONFLICTING_INPUTS, typed.at(name), message)


def _supply_charges(tables: Tables, key: Key, listing: Listing, report: Report) -> None:
    """Adds the annex's D for each size that the retailer sells and has typed no lower D for."""
    charges, towns = tables["distribucion"], tables["cargos_municipales"].frame
    listed = {row.values["cilindro_kg"]: row for row in listing}
    typed: dict[Decimal, InputRow] = {
        size: row for (*own, size), row in charges.keyed().items() if tuple(own) == key
    }
    distributor = listing[0]["distribuidor"]
    for size, row in typed.items():
        if size in listed:
            check_charge(row, listed[size], distributor, report)
        else:
            message = (
                f"El anexo de {distributor} no trae D para {spanish.number(trimmed(size))} kg en «{key[1]}»."
                " Confirme que este no supera el suyo (art. 6)."
            )
            report.add(Warn.NOT_COMPARED, row.at("d"), message, row.subject("d"))
    is_sold = towns[[CHANNELS[HOME], CHANNELS[SHOP]]].notna().any(axis=1)
    sold = set(towns.loc[is_sold & (towns["empresa"] == key[0]) & (towns["planta"] == key[1]), "cilindro_kg"])
    for size, given in listed.items():
        if size and size in sold and size not in typed:
            row = charges.add_row({"empresa": key[0], "planta": key[1]}, given.at("planta"))
            for name in ("cilindro_kg", "d"):
                charges.copy_cell(row.number, name, given)
            if given.values["d"] is None and (given.number, "d") not in given.data.faulty:
                report.add(Error.MISSING_VALUE, given.at("d"), "Falta «d». Use el anexo tal como llegó.")
                charges.refuse(row.number, "d")


ANNEX = Table(
    _NAME,
    "GLP: el anexo en Excel de un distribuidor. El minorista lo pone en la carpeta del mes, tal como llega.",
    (
        MONTH,
        label("distribuidor", "Empresa que lo entrega."),
        label("planta", "Planta del distribuidor.", domain="planta_del_distribuidor"),
        *(
            GIVEN_COSTS.by_name[name].but(
                required=True, help=GIVEN_COSTS.by_name[name].help.partition(".")[0] + "."
            )
            for name in "gt"
        ),
        price("n", "Margen de comercialización mayorista, si no es 0.", KG, title="Margen N"),
        price("z", "Margen de seguridad, si no es 0.", KG, title="Margen Z"),
        SIZE.but(required=False, help="Contenido del cilindro. En blanco si la planta no tiene ningún D."),
        DISTRIBUTION.by_name["d"].but(required=False),
    ),
    key=("mes", "distribuidor", "planta", "cilindro_kg"),
    supplies=_supply,
)
