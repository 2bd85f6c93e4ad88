"""LPG in cylinders and tanks: Resolución CREG 180 de 2009."""

from fractions import Fraction

from tests.reference.figures import number, parameters, rounded, select, trimmed, written

COMPONENTS = ("g", "t", "n", "z", "d", "c")
INDEXED = ("cu", *COMPONENTS)


def pipeline_charge(tables, purchase, eco):
    charge = eco
    for step in select(tables["rutas"], fuente=purchase["fuente"], terminal=purchase["terminal"]):
        (tranche,) = select(tables["tramos"], tramo=step["tramo"])
        charge += number(tranche, "ti") + number(tranche, "taom")
    return min(charge, number(purchase, "transporte_pagado_kg", charge))


def plant_costs(tables, company, plant):
    """G and T, unrounded (articles 4, 5 and 11)."""
    if given := select(tables.get("costos_planta", []), empresa=company, planta=plant):
        return number(given[0], "g"), number(given[0], "t")
    settings = parameters(tables, company)
    kilos = piped_kilos = gas = transport = Fraction(0)
    for purchase in select(tables["compras"], empresa=company, planta=plant):
        quantity, price = number(purchase, "cantidad_kg"), number(purchase, "precio_kg")
        kilos += quantity
        gas += quantity * min(price, number(purchase, "precio_maximo_kg", price))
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
    costs, indices = [], []
    for row, channel, size, d, c in offers(tables):
        settings = parameters(tables, row["empresa"])
        g, t = plant_costs(tables, row["empresa"], row["planta"])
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
