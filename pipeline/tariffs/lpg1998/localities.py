"""The localities that the circular sets apart: free prices (9 c) and peripheral markets (14)."""

from pipeline.basics.text import fold, mistyped
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.values.departments import department_code

FREE_TOWNS = {
    "Barrancabermeja": "68",
    "Barranquilla": "08",
    "Bucaramanga": "68",
    "Cartagena": "13",
    "Floridablanca": "68",
    "Montería": "23",
    "Neiva": "41",
    "Riohacha": "44",
    "Santa Marta": "47",
    "Sincelejo": "70",
    "Villavicencio": "50",
}
_FREE = {fold(town): department for town, department in (FREE_TOWNS | {"Cartagena de Indias": "13"}).items()}
_PERIPHERAL = {"99", "94", "88", "91", "95", "97"}
_PERIPHERAL_IF = dict.fromkeys(("18", "86", "27"), "si no tiene acceso por carretera") | {
    "19": "si está en la costa del Pacífico"
}


def has_free_prices(row: InputRow) -> bool:
    department = _FREE.get(fold(row["localidad"]))
    return department is not None and department_code(row["departamento"]) in (None, department)


def free_town_meant(row: InputRow) -> str | None:
    """The town of free prices that this locality resembles, without being it."""
    if has_free_prices(row):
        return None
    stated = department_code(row["departamento"])
    return mistyped(row["localidad"], (town for town, code in FREE_TOWNS.items() if stated in (None, code)))


def peripheral_condition(row: InputRow) -> str | None:
    """None for an ordinary market; else the condition under which it is peripheral, which may be empty."""
    code = department_code(row["departamento"])
    return "" if code in _PERIPHERAL else _PERIPHERAL_IF.get(code or "")
