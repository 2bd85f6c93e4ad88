"""LPG in cylinders and tanks: Resolución CREG 180 de 2009."""

from collections import defaultdict
from fractions import Fraction
from functools import cache, partial

from tests.reference.figures import number, parameters, rounded, select, trimmed, written

COMPONENTS = ("g", "t", "n", "z", "d", "c")
INDEXED = ("cu", *COMPONENTS)


def pipeline_charge(tables, purchase, eco):
    charge = eco
    for step in select(tables["rutas"], fuente=purchase["fuente"], terminal=purchase["terminal"]):
        (tranche,) = select(tables["tramos"], tramo=step["tramo"])
        charge += number(tranche, "ti") + number(tranche, "taom")
    return min(charge, number(purchase, "transporte_pagado_kg", charge))


def pesos_of(row):
    if number(row, "valor_total") is not None:
        return number(row, "valor_total")
    return number(row, "cantidad_kg") * number(row, "precio_kg")


def traits(row):
    """What a note is matched on, in turn. A blank is None."""
    kilos = number(row, "cantidad_kg")
    price = rounded(pesos_of(row) / kilos) if kilos else None
    return (
        row.get("contrato") or None,
        row.get("terminal") or None,
        price,
        number(row, "transporte_pagado_kg"),
    )


def net_purchases(rows):
    """Step 1: one plant's purchases, each with the kilos and pesos that the notes leave it."""
    lots = [
        {"row": row, "invoiced": kilos, "kilos": kilos, "pesos": pesos_of(row)}
        for row in rows
        if (kilos := number(row, "cantidad_kg")) > 0
    ]
    for note in (row for row in rows if number(row, "cantidad_kg") <= 0):
        found = [lot for lot in lots if lot["row"]["fuente"] == note["fuente"]]
        for position, trait in enumerate(traits(note)):
            found = [lot for lot in found if traits(lot["row"])[position] == trait] or found
        is_larger = -number(note, "cantidad_kg") > sum(lot["invoiced"] for lot in found)
        is_larger |= -pesos_of(note) > sum(pesos_of(lot["row"]) for lot in found)
        if is_larger or not found:
            found = lots
        invoiced = sum(lot["invoiced"] for lot in found)
        for lot in found:
            lot["kilos"] += number(note, "cantidad_kg") * lot["invoiced"] / invoiced
            lot["pesos"] += pesos_of(note) * lot["invoiced"] / invoiced
    return lots


def cap_of(tables, purchase):
    """Step 2: the purchase's own cap, else its source's on its date, else None."""
    in_force = [
        (row.get("desde") or "", number(row, "precio_maximo_kg"))
        for row in select(tables.get("precios_maximos", []), fuente=purchase["fuente"])
        if row.get("empresa") in (None, purchase["empresa"])
        if not row.get("desde") or row["desde"] <= purchase["fecha"]
    ]
    return number(purchase, "precio_maximo_kg", max(in_force)[1] if in_force else None)


def gas_used(tables, company):
    """Step 3: by plant, the kilos that it used, with their price after the cap, and their purchase."""
    rows, used = select(tables["compras"], empresa=company), defaultdict(list)
    for plant in {row["planta"] for row in rows}:
        own = []
        for lot in net_purchases(select(rows, planta=plant)):
            if lot["kilos"]:
                price, cap = lot["pesos"] / lot["kilos"], cap_of(tables, lot["row"])
                own.append((lot["kilos"], min(price, cap or price), lot["row"]))
        used[plant] += own
        for transfer in select(tables.get("traslados", []), empresa=company, planta=plant):
            pool = [item for item in own if transfer.get("fuente") in (None, item[2]["fuente"])]
            for kilos, price, row in pool:
                moved = number(transfer, "cantidad_kg") * kilos / sum(item[0] for item in pool)
                used[plant].append((-moved, price, row))
                used[transfer["destino"]].append((moved, price, row))
    return used


def plant_costs(tables, company, plant):
    """G and T, unrounded (articles 4, 5 and 11)."""
    if given := select(tables.get("costos_planta", []), empresa=company, planta=plant):
        return number(given[0], "g"), number(given[0], "t")
    settings = parameters(tables, company)
    kilos = piped_kilos = gas = transport = Fraction(0)
    for quantity, price, purchase in gas_used(tables, company)[plant]:
        kilos += quantity
        gas += quantity * price
        if purchase.get("terminal"):
            piped_kilos += quantity
            transport += quantity * pipeline_charge(tables, purchase, number(settings, "eco"))
    base = kilos if settings.get("base_transporte") == "total" else piped_kilos
    return gas / kilos, transport / base if piped_kilos else 0


def offers(tables):
    """Each place's row, channel and size, with its D and C (article 3)."""
    for row in tables.get("cargos_municipales", []):
        size = number(row, "cilindro_kg")
        for channel in ("domicilio", "expendio"):
            if number(row, channel) is not None:
                of_plant = select(tables["distribucion"], empresa=row["empresa"], planta=row["planta"])
                (d,) = [number(item, "d") for item in of_plant if number(item, "cilindro_kg") == size]
                yield row, channel, size, d, number(row, channel)
        if number(row, "punto_venta") is not None:
            yield row, "punto_venta", size, number(row, "punto_venta"), 0
    for row in tables.get("tanques", []):
        yield row, "tanque", None, number(row, "cargo"), 0


def passes_threshold(now, last, base):
    """Anexo 1."""
    for name in INDEXED:
        if last[name] == 0:
            if now[name] != 0:
                return True
        elif base[name] != 0:
            variation = (100 * now[name] / base[name]) / (100 * last[name] / base[name]) - 1
            if abs(variation) >= Fraction(3, 100):
                return True
    return False


def compute(month, tables, history=None):
    """`history` is a dict that carries each row's base and last update from one call to the next."""
    history = {} if history is None else history
    costs, indices, of_plant = [], [], cache(partial(plant_costs, tables))
    for row, channel, size, d, c in offers(tables):
        settings = parameters(tables, row["empresa"])
        g, t = of_plant(row["empresa"], row["planta"])
        values = (g, t, number(settings, "n", 0), number(settings, "z", 0), d, c)
        now = dict(zip(COMPONENTS, map(rounded, values), strict=True))
        now |= {"cu": sum(now.values()), "mes": month}

        key = (row["empresa"], row["planta"], row.get("departamento"), row["municipio"], channel, size)
        base, last = history.get(key, (now, now))
        passes = passes_threshold(now, last, base)
        overcharges = any(last[name] > now[name] for name in ("g", "t", "d"))
        overcharges |= any(last[name] and not now[name] for name in ("n", "z"))
        shown = last if settings.get("actualizacion") == "umbral" and not passes and not overcharges else now
        history[key] = base, shown

        place = ("empresa", "planta", "codigo_dane", "municipio", "departamento")
        head = {name: row.get(name) or "" for name in place}
        head |= {"mes": month, "canal": channel, "cilindro_kg": trimmed(size)}
        costs.append(
            head
            | {name: written(shown[name]) for name in INDEXED}
            | {"precio_cilindro": written(shown["cu"] * size, 0) if size else ""}
        )
        indices.append(
            head
            | {"mes_base": base["mes"], "mes_actualizacion": shown["mes"]}
            | {f"i_{name}": written(100 * now[name] / base[name]) if base[name] else "" for name in INDEXED}
            | {"supera_umbral": "sí" if passes else "no"}
        )
    return {"cu_glp": costs, "indices_glp": indices}
