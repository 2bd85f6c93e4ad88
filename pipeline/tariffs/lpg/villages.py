"""The municipality that a village belongs to, by which two villages of one name are told apart."""

from collections.abc import Iterable

from pipeline.basics.text import fold
from pipeline.inputs.common import MUNICIPALITIES
from pipeline.inputs.tables.data import tuples
from pipeline.inputs.tables.load import Inputs

_SEAT = "000"
_PARTICLES = frozenset({"de", "del", "la", "las", "los", "el", "y"})


def municipalities(inputs: Inputs, places: Iterable[tuple[str | None, str]]) -> dict[str, str]:
    """Returns, by each village's code, the name that another row, or else DIVIPOLA, gives its
    municipality.
    """
    villages = {(code, name) for code, name in places if code and code[5:] not in ("", _SEAT)}
    if not villages:
        return {}
    names = {
        code: _capitalised(name)
        for code, name in tuples(inputs[MUNICIPALITIES.name].frame, ("codigo_dane", "municipio"))
    }
    frames = (inputs[table].frame for table in ("cargos_municipales", "tanques"))
    named = {place for frame in frames for place in tuples(frame, ("codigo_dane", "municipio")) if place[0]}
    # A municipality's own row comes after its seat's, and so wins.
    names |= {code[:5]: name for code, name in sorted(named, reverse=True) if code[5:] in ("", _SEAT)}
    return {code: names[code[:5]] for code, name in villages if fold(names.get(code[:5], name)) != fold(name)}


def _capitalised(name: str) -> str:
    """Writes «SAN JOSÉ DEL GUAVIARE», as DIVIPOLA has it, as «San José del Guaviare»."""
    if not name.isupper():
        return name
    first, *others = name.title().split()
    return " ".join([first, *(word.lower() if word.lower() in _PARTICLES else word for word in others)])
