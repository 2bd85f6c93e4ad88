"""Lists Colombia's departments, by the first two digits of a DANE code."""

from functools import cache

from pipeline.basics.text import words

DEPARTMENTS = {
    "05": "Antioquia", "08": "Atlántico", "11": "Bogotá, D.C.", "13": "Bolívar", "15": "Boyacá",
    "17": "Caldas", "18": "Caquetá", "19": "Cauca", "20": "Cesar", "23": "Córdoba", "25": "Cundinamarca",
    "27": "Chocó", "41": "Huila", "44": "La Guajira", "47": "Magdalena", "50": "Meta", "52": "Nariño",
    "54": "Norte de Santander", "63": "Quindío", "66": "Risaralda", "68": "Santander", "70": "Sucre",
    "73": "Tolima", "76": "Valle del Cauca", "81": "Arauca", "85": "Casanare", "86": "Putumayo",
    "88": "San Andrés y Providencia", "91": "Amazonas", "94": "Guainía", "95": "Guaviare", "97": "Vaupés",
    "99": "Vichada",
}  # fmt: skip
SAN_ANDRES = "88"
_CODES = {"".join(words(name)): code for code, name in DEPARTMENTS.items()}
_CODES |= {"bogota": "11", "distritocapital": "11", "guajira": "44", "valle": "76"}


@cache
def department_code(name: str | None) -> str | None:
    plain = "".join(words(name or ""))
    return SAN_ANDRES if "sanandres" in plain else _CODES.get(plain)
