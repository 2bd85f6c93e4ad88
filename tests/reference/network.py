"""Gas by network: Resoluciones CREG 137 de 2013, 048 de 2020 and 003 de 2021, and Ley 1117 de 2006."""

from bisect import bisect_right
from fractions import Fraction

from tests.reference.figures import (
    number,
    parameters,
    price_index,
    rounded,
    select,
    shifted,
    trimmed,
    written,
)

TABLES = ("cu_redes", "opcion_tarifaria", "subsidios", "tarifas_usuario")
SUBSIDY_CAP = {"1": Fraction("0.6"), "2": Fraction("0.5")}
# The first month of each subsidy step. The last one outlives its law, which ends with 2027-06.
RULES = {"2007-01": "ipc", "2011-01": "solo_ipc", "2020-06": "menor", "2022-07": "solo_ipc"}
# Each fuel's subsistence consumption, and the parameter that overrides it.
SUBSISTENCE = {
    "gas natural": ("consumo_subsistencia_m3", Fraction(20)),
    "glp": ("consumo_subsistencia_glp_m3", Fraction("7.26")),
}
RESIDENTIAL = ("residencial", "todos")
BUSINESS = Fraction("1.089")
# Each user: the types whose ranges it takes, in order, and its contribution.
USERS = {
    **{f"estrato {stratum}": (RESIDENTIAL, 1) for stratum in "1234"},
    **{f"estrato {stratum}": (RESIDENTIAL, Fraction("1.2")) for stratum in "56"},
    "comercial": (("comercial", "no residencial", "todos"), BUSINESS),
    "industrial": (("industrial", "no residencial", "todos"), BUSINESS),
    "industrial exento": (("industrial", "no residencial", "todos"), 1),
    "oficial": (("oficial", "no residencial", "todos"), 1),
}


def index_month(month, tables, company):
    """The latest month whose price indices the company uses."""
    return shifted(month, -int(parameters(tables, company).get("rezago_indices") or 1))


def subsidy_rule(month, tables, company):
    own = parameters(tables, company).get("regla_subsidio")
    return own or RULES[max(start for start in RULES if start <= month)]


def subsistence_of(tables, market):
    name, default = SUBSISTENCE[market.get("combustible") or "gas natural"]
    return number(parameters(tables, market["empresa"]), name, default)


def indexed(month, tables, charge, row, prefix, index):
    base = row.get(f"{prefix}_mes_base")
    if charge is None or not base:
        return charge
    latest, own_start = index_month(month, tables, row["empresa"]), row.get(f"{prefix}_productividad_desde")
    step, end = (own_start, month) if own_start else (base, latest)
    while step < end:
        charge *= 1 - number(row, f"{prefix}_productividad_pct", Fraction(0)) / 100
        step = shifted(step, 1)
    return charge * price_index(tables, index, latest) / price_index(tables, index, base)


def in_two_parts(month, tables, row):
    """D: investment by the IPP with no productivity, and AOM by the IPC."""
    plain = row | {"d_productividad_pct": None}
    investment = indexed(month, tables, number(row, "d_inversion"), plain, "d", "ipp")
    return investment + indexed(month, tables, number(row, "d_aom"), row, "d", "ipc")


def volume_of(market):
    """V: kilos of LPG, or m³ of natural gas."""
    if market.get("combustible") == "glp":
        return number(market, "volumen_kg")
    if market.get("volumen_mbtu"):
        cubic_feet = number(market, "volumen_mbtu") * 10**6 / number(market, "btu_por_pie3")
        return cubic_feet * Fraction("0.3048") ** 3
    return number(market, "volumen_m3")


def invoiced(tables, market, component):
    """What the lines give a market by the m³, or None if none covers it."""
    company, shares = market["empresa"], []
    for line in select(tables.get("facturas_redes", []), empresa=company, componente=component):
        covered = [
            other
            for other in select(tables["mercados"], empresa=company)
            if not line.get("mercado") or line["mercado"] in map(other.get, ("mercado", "grupo", "zona"))
        ]
        if market in covered:
            worth = number(line, "valor")
            if worth is None:
                worth = number(line, "cantidad") * number(line, "precio")
            if line.get("moneda") == "USD":
                worth *= number(line, "trm") or number(parameters(tables, company), "trm")
            shares.append(worth / sum(map(volume_of, covered)))
    if not shares:
        return None
    return sum(shares) * (number(market, "fv") if market.get("combustible") == "glp" else 1)


def component_of(tables, market, name):
    if market.get(f"{name}_kg"):
        return number(market, f"{name}_kg") * number(market, "fv")
    return number(market, name, invoiced(tables, market, name))


def gas_and_transport(tables, market):
    purchases = select(tables.get("compras_redes", []), empresa=market["empresa"], mercado=market["mercado"])
    g, t = component_of(tables, market, "g"), component_of(tables, market, "t")
    if purchases:
        g = t = 0
        volume = sum(number(row, "volumen_m3") for row in purchases)
        pesos = {"COP": 1, "USD": number(parameters(tables, market["empresa"]), "trm")}
        for row in purchases:
            currency = row.get("moneda") or "COP"
            g += number(row, "costo_gas") * pesos[currency] / volume
            t += number(row, "costo_transporte") * pesos[row.get("moneda_transporte") or currency] / volume
    by_land = (component_of(tables, market, name) for name in ("t_terrestre", "compresion", "almacenamiento"))
    return g, t + sum(filter(None, by_land))


def monthly_rate(row):
    """The interest as a fraction. An annual one is searched for, in millionths, without taking a root."""
    if (annual := number(row, "interes_ea_pct")) is None:
        return number(row, "interes_pct", Fraction(0)) / 100

    def yearly_at_the_upper_half(millionths):
        return (1 + Fraction(2 * millionths + 1, 2 * 10**6)) ** 12

    return Fraction(bisect_right(range(10**6), 1 + annual / 100, key=yearly_at_the_upper_half), 10**6)


def ranges_by_type(month, tables, market):
    """Each user type's ranges, lowest first, with their unrounded figures."""
    own = select(tables["rangos"], empresa=market["empresa"], mercado=market["mercado"])
    shared = select(tables["rangos"], empresa=market["empresa"], mercado=market.get("grupo"))
    rows = own + [row for row in shared if not select(own, tipo_usuario=row["tipo_usuario"])]
    found = {}
    for row in sorted(rows, key=lambda row: number(row, "desde_m3")):
        item = {name: indexed(month, tables, number(row, name), row, "d", "ipp") for name in ("d", "d_pleno")}
        if row.get("d_inversion"):
            item["d"] = in_two_parts(month, tables, row)
        item["limits"] = {name: trimmed(number(row, name)) for name in ("desde_m3", "hasta_m3")}
        item["exempt"] = row.get("contribucion") == "no"
        item["cuv"] = number(row, "cuv")
        if item["cuv"] is None and row.get("solo_distribucion") != "sí":
            g, t = gas_and_transport(tables, market)
            losses, fpc = number(market, "perdidas_pct"), number(market, "fpc", 1)
            cv, cc = number(market, "cv", 0), number(market, "cc", 0)
            item |= {"g": g, "t": t, "perdidas_pct": losses, "fpc": fpc, "cv": cv, "cc": cc}
            item["cuv"] = (g + t) / (1 - losses / 100) + item["d"] * fpc + cv + cc
        found.setdefault(row["tipo_usuario"], []).append(item)
    return found


def first_of(ranges, types):
    return next((ranges[name] for name in types if name in ranges), [])


def option(row, cuv, last):
    """CUvA and the balance. `last` is the row that the month before published."""
    balance = number(row, "saldo_anterior", number(last, "saldo"))
    sales, cuva = number(row, "ventas_anterior_m3"), number(row, "cuva")
    if cuva is None:
        stepped = number(row, "cuva_anterior", number(last, "cuva")) * (1 + number(row, "pv_pct") / 100)
        cuva = min(stepped, cuv + balance / sales)
    if balance is None or sales is None:
        return cuva, None
    return cuva, (balance + (cuv - cuva) * sales) * (1 + monthly_rate(row))


def subsidised_tariff(month, tables, row, meq, last):
    if number(row, "tarifa") is not None:
        return number(row, "tarifa")
    if number(row, "subsidio_pct") is not None:
        return meq * (1 - number(row, "subsidio_pct") / 100)
    latest, rule = index_month(month, tables, row["empresa"]), subsidy_rule(month, tables, row["empresa"])
    change = price_index(tables, "ipc", latest) / price_index(tables, "ipc", shifted(latest, -1))
    last_meq = number(row, "meq_anterior", number(last, "meq"))
    if rule == "menor":
        change = min(change, meq / last_meq)
    elif rule == "ipc" and rounded(meq) < rounded(last_meq):
        change = meq / last_meq
    tariff = number(row, "tarifa_anterior", number(last, "tarifa")) * change
    return min(max(tariff, meq * (1 - SUBSIDY_CAP[row["estrato"]])), meq)


def user_rows(ranges, fixed, options, subsidies, subsistence):
    """(user, mode, limits, fixed charge, variable charge)."""
    named = {name for types, _ in USERS.values() for name in types}
    users = USERS | {
        name: ((name,), 1 if any(item["exempt"] for item in items) else BUSINESS)
        for name, items in ranges.items()
        if name not in named
    }
    for user, (types, factor) in users.items():
        stratum = user.removeprefix("estrato ")
        if subsidised := [(mode, *figures) for (of, mode), figures in subsidies.items() if of == stratum]:
            for mode, tariff, cuv in subsidised:
                yield user, mode, {"desde_m3": "0", "hasta_m3": subsistence}, 0, tariff
                yield user, mode, {"desde_m3": subsistence, "hasta_m3": ""}, 0, cuv
            continue
        steps = [item for item in first_of(ranges, types) if item["cuv"] is not None]
        for item in steps:
            yield user, "general", item["limits"], fixed * factor, item["cuv"] * factor
        cuva, strata = options.get(types[0], (None, ""))
        if cuva is not None and (types != RESIDENTIAL or stratum in strata):
            for item in steps:
                charge = cuva if item is steps[0] else item["cuv"]
                yield user, "opcion", item["limits"], fixed * factor, charge * factor


def compute(month, tables, before=None):
    """`before` is what this function gave for the month before."""
    result = {name: [] for name in TABLES}

    def last(table, **key):
        return next(iter(select(before[table], **key)), {}) if before else {}

    for market in tables["mercados"]:
        key = {"empresa": market["empresa"], "mercado": market["mercado"]}
        head = {"mes": month, **key}
        fixed = indexed(month, tables, number(market, "cargo_fijo"), market, "cargo_fijo", "ipc")
        ranges = ranges_by_type(month, tables, market)
        for kind, items in ranges.items():
            for position, item in enumerate(items, 1):
                columns = ("g", "t", "perdidas_pct", "d", "d_pleno", "cv", "cc", "cuv")
                result["cu_redes"].append(
                    {**head, "tipo_usuario": kind, "rango": str(position), **item["limits"]}
                    | {name: written(item.get(name)) for name in columns}
                    | {
                        "fpc": written(item.get("fpc"), 4),
                        "cargo_fijo": written(fixed) if item["cuv"] else "",
                    }
                )

        options = {}
        for row in select(tables.get("opcion_tarifaria", []), **key):
            kind = row["tipo_usuario"]
            cuv = first_of(ranges, (kind, "todos"))[0]["cuv"]
            cuva, balance = option(row, cuv, last("opcion_tarifaria", **key, tipo_usuario=kind))
            options[kind] = cuva, row.get("estratos") or "1, 2"
            figures = {"cuv": written(cuv), "cuva": written(cuva), "saldo": written(balance)}
            result["opcion_tarifaria"].append({**head, "tipo_usuario": kind, **figures})

        subsidies, subsistence = {}, subsistence_of(tables, market)
        for row in select(tables.get("subsidios", []), **key):
            mode = row.get("modalidad") or "general"
            whose = {"estrato": row["estrato"], "modalidad": mode}
            cuv = options["residencial"][0] if mode == "opcion" else first_of(ranges, RESIDENTIAL)[0]["cuv"]
            meq = cuv + fixed / (number(row, "consumo_promedio_m3") or subsistence)
            tariff = subsidised_tariff(month, tables, row, meq, last("subsidios", **key, **whose))
            subsidies[row["estrato"], mode] = tariff, cuv
            result["subsidios"].append(
                {**head, **whose, "cuv": written(cuv), "meq": written(meq), "tarifa": written(tariff)}
                | {"subsidio_m3": written(meq - tariff), "subsidio_pct": written(100 * (meq - tariff) / meq)}
            )

        for user, mode, limits, *charges in user_rows(
            ranges, fixed, options, subsidies, trimmed(subsistence)
        ):
            if user == "industrial exento" and market.get("combustible") == "glp":
                continue
            result["tarifas_usuario"].append(
                {**head, "usuario": user, "modalidad": mode, **limits}
                | {"cargo_fijo": written(charges[0]), "cargo_variable": written(charges[1])}
            )
    return result
