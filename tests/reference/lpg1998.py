"""LPG from March 1998: Circular CREG 002 de 1998. Comments give its sections."""

from fractions import Fraction

from tests.reference.figures import number, parameters, price_index, rounded, select, shifted, written

MARGINS = {"dc": "105.58", "d100": "4248.40", "d40": "2027.49", "d20": "1244.52"}
GALLONS = {"100": Fraction("23.7023"), "40": Fraction("9.4809"), "20": Fraction("4.7405")}
WHOLESALE_MARGIN = Fraction("46.93")
FREE_TOWNS = (
    *("Cartagena", "Barranquilla", "Santa Marta", "Riohacha", "Sincelejo", "Montería", "Neiva"),
    *("Bucaramanga", "Villavicencio", "Barrancabermeja", "Floridablanca"),
)


def tariff_year(month):
    return int(shifted(month, -2)[:4])


def export_freight(row, window, rows):
    """2, first note."""
    if row.get("fob") == "sí":
        shipped = [item for item in window if item.get("flete_exportacion")]
        cost = sum(number(item, "exportado") * number(item, "flete_exportacion") for item in shipped)
        return cost / sum(number(item, "exportado") for item in shipped)
    known = [item for item in rows if item["mes"] <= row["mes"] and item.get("flete_exportacion")]
    return number(max(known, key=lambda item: item["mes"]), "flete_exportacion")


def producer_price(month, tables):
    """2."""
    settings = parameters(tables)
    if "g_galon" in settings:
        return number(settings, "g_galon")
    alpha, rows = number(settings, "alfa", Fraction("0.541")), tables["precios_internacionales"]
    window = [select(rows, mes=shifted(f"{tariff_year(month)}-01", -back))[0] for back in range(36)]
    total = 0
    for row in window:
        imported, exported = number(row, "importado", 0), number(row, "exportado", 0)
        freight = imported * number(row, "flete_importacion", 0)
        if exported:
            freight -= exported * export_freight(row, window, rows)
        total += (1 - alpha) * number(row, "propano") + alpha * number(row, "butano")
        total += freight / (number(row, "producido") + imported)
    applied = number(settings, "g_aplicado_pct", 81 if month <= "1998-06" else 100)
    return number(settings, "trm") / (42 * 36) * total * applied / 100


def safety_margin(settings):
    """5."""
    if "z_galon" in settings:
        return number(settings, "z_galon")
    fund = (1 + number(settings, "iva_pct") / 100) * number(settings, "fondo_seguridad")
    return fund / number(settings, "volumen_galones")


def storage_factor(month, row):
    """6.1 and 6.2."""
    minimum, stored = number(row, "volumen_mensual") / 4, number(row, "capacidad")
    if month >= "1999-03" and stored >= minimum:
        stored = number(row, "inventario_inicial") + number(row, "compras_mensuales")
        stored -= number(row, "ventas_mensuales")
    return rounded(min(1, stored / minimum), 3)


def compute(month, tables):
    """Each figure as it is written, by company, locality and name."""
    year, a = tariff_year(month), 1
    if year > 1998:
        a = price_index(tables, "ipc", f"{year}-01") / price_index(tables, "ipc", "1998-01") - Fraction(
            "0.01"
        )
    g, z = rounded(producer_price(month, tables)), rounded(safety_margin(parameters(tables)))
    e, full_margin = rounded(a * Fraction("82.70")), rounded(a * WHOLESALE_MARGIN)
    pn = g + e + z
    pvn = pn + full_margin
    common = {"a": a, "g": g, "e": e, "z": z, "pn": pn, "pvn": pvn, "cf": a * 2920}
    common |= {name: rounded(a * Fraction(margin)) for name, margin in MARGINS.items()}
    common["pdc"] = pvn + common["dc"]
    for size, gallons in GALLONS.items():
        common[f"pd{size}"] = rounded(pvn * gallons + common[f"d{size}"])
    found = {("", ""): common}

    for row in tables.get("mayoristas", []):
        ca = storage_factor(month, row)
        surcharge = rounded((1 - ca) * full_margin)
        own = found[row["empresa"], ""] = {
            "ca": ca,
            "n": WHOLESALE_MARGIN * ca * a,
            "recargo_galon": surcharge,
        }
        if (gallons := number(row, "galones_facturados")) is not None:
            own |= {"recargo": rounded(surcharge * gallons), "factura": rounded(pn * gallons)}
            own["factura_total"] = own["factura"] + own["recargo"]

    for row in tables.get("localidades", []):
        if row["localidad"] in FREE_TOWNS:
            continue
        transport = rounded(number(row, "transporte_galon", 0))
        own = found[row["empresa"], row["localidad"]] = {"pdc": common["pdc"] + transport}
        for size, gallons in GALLONS.items():
            own[f"pd{size}"] = common[f"pd{size}"] + rounded(transport * gallons)
            if transport:
                own |= {"transporte_galon": transport, f"transporte_{size}": transport * gallons}

    return {
        (*whose, name): written(value, {"a": 6, "ca": 3}.get(name, 2))
        for whose, figures in found.items()
        for name, value in figures.items()
    }
