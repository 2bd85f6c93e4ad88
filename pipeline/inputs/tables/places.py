"""Settles which place each row means, so that a place has one code, name and department in a company.

A place is its DANE code or, without one, its department and name. Many municipalities share a name: what a
row leaves out is filled in only where one answer is possible.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import best_spelling, fold, mistyped, same_name
from pipeline.inputs.common import MUNICIPALITIES
from pipeline.inputs.tables.data import InputTable, tuples
from pipeline.inputs.tables.divipola import Divipola
from pipeline.inputs.values.departments import DEPARTMENTS, department_code

PLACE = ["codigo_dane", "departamento", "municipio"]
_MOST_LOOKALIKES = 20


class Place(NamedTuple):
    code: str | None
    department: str | None
    name: str

    @property
    def region(self) -> str | None:
        """Returns the department's code where it is known, or else its name."""
        return self.code[:2] if self.code else department_code(self.department) or self.department

    def may_be(self, other: "Place") -> bool:
        """Compares two places by code if both have one; else by name, unless their departments differ."""
        if self.code and other.code:
            return self.code == other.code
        regions = {fold(place.region) for place in (self, other) if place.region}
        return fold(self.name) == fold(other.name) and len(regions) < 2


class _Cell(NamedTuple):
    data: InputTable
    row: int

    def at(self, column: str) -> Where:
        return self.data.at(self.row, column)


def settle_places(tables: Iterable[InputTable], divipola: Divipola, report: Report) -> None:
    listed = []
    by_company: defaultdict[str, dict[Place, _Cell]] = defaultdict(dict)
    for data in tables:
        if set(PLACE) <= data.table.by_name.keys() and len(data):
            frame = data.frame[~data.is_faulty("empresa", *PLACE)] if data.faulty else data.frame
            keys = tuples(frame, ("empresa", *PLACE))
            listed.append((data, frame.index, keys))
            for key, row in dict(zip(reversed(keys), frame.index[::-1].tolist(), strict=True)).items():
                by_company[key[0]].setdefault(Place(*key[1:]), _Cell(data, row))
    changes = {
        (company, *given): settled
        for company, places in by_company.items()
        for given, settled in _settle(places, divipola, report).items()
        if settled != given
    }
    if not changes:
        return
    for data, index, keys in listed:
        settled = np.array([changes.get(key, key[1:]) for key in keys], dtype=object).reshape(-1, len(PLACE))
        data.frame.loc[index, PLACE] = pd.DataFrame(settled, index=index, columns=PLACE, dtype=object)


def municipalities_of_villages(tables: Iterable[InputTable], divipola: Divipola) -> InputTable:
    """Returns DIVIPOLA's name for the municipality of each place that has an eight-digit code."""
    codes = {code for data in tables for code in data.frame.get("codigo_dane", ())} if divipola.names else ()
    if not (parents := sorted({code[:5] for code in codes if code and code[5:]} & divipola.names.keys())):
        return InputTable.absent(MUNICIPALITIES)
    columns = {"codigo_dane": parents, "municipio": [divipola.names[code] for code in parents]}
    return InputTable(MUNICIPALITIES, pd.DataFrame(columns, dtype=object))


def _settle(places: dict[Place, _Cell], divipola: Divipola, report: Report) -> dict[Place, Place]:
    settled = {place: place for place in places}
    for place in places:
        if place.code:
            _check_code(place, place.code, places[place], divipola, report)
    namesakes = defaultdict(list)
    for place in places:
        namesakes[place.name].append(place)
    for place, cell in places.items():
        if not place.code:
            fuller = _fuller(place, namesakes[place.name], cell, report)
            settled[place] = (
                fuller if fuller.code or not divipola.names else _coded(fuller, cell, divipola, report)
            )
    _check_lookalikes(settled, places, report)
    by_code = defaultdict(list)
    for given, place in settled.items():
        if place.code:
            by_code[place.code].append(given)
    for code, spellings in by_code.items():
        settled |= dict.fromkeys(spellings, _one_place(code, spellings, places, divipola, report))
    return settled


def _check_lookalikes(settled: dict[Place, Place], cells: dict[Place, _Cell], report: Report) -> None:
    """Warns of a rare place without a code whose name looks like a misspelling of one that has a code."""
    coded = {place.name for place in settled.values() if place.code}
    uncoded = {given: place for given, place in settled.items() if not place.code and place.name not in coded}
    if len(uncoded) > min(len(coded), _MOST_LOOKALIKES):
        return
    for given, place in uncoded.items():
        if meant := mistyped(place.name, coded):
            message = (
                f"«{place.name}» no tiene código y se publica aparte de «{meant}». Si son el mismo lugar, "
                "escríbalos igual; si no, agregue su código DANE."
            )
            report.add(Warn.PLACE_UNCONFIRMED, cells[given].at("municipio"), message)


def _check_code(place: Place, code: str, cell: _Cell, divipola: Divipola, report: Report) -> None:
    where, official = cell.at("codigo_dane"), divipola.names.get(code[:5])
    stated = department_code(place.department)
    if place.department and not stated and (listed := DEPARTMENTS.get(code[:2])):
        message = f"El código {code} es de {listed}, y «{place.department}» no es un departamento. Corríjalo."
        report.add(Warn.PLACE_UNCONFIRMED, cell.at("departamento"), message)
    # Bogotá has a code of its own, and is commonly listed under Cundinamarca.
    if stated not in (None, code[:2]) and (code[:2], stated) != ("11", "25"):
        message = f"El código {code} no es de {place.department}. Corrija el código o el departamento."
        report.add(Error.PLACE_CONFLICT, where, message)
    elif divipola.names and official is None:
        report.add(Error.PLACE_CONFLICT, where, f"El código {code} no está en la DIVIPOLA. Corríjalo.")
    elif official and len(code) == 8:
        _check_centre(place, code, where, divipola, report)
    elif official and not _is_called(code, place.name, divipola):
        message = f"Según la DIVIPOLA, {code} es {official} y no «{place.name}»."
        short_form = same_name(official, place.name)
        if others := divipola.named(place.name, code[:2] if short_form else None):
            report.add(
                Error.PLACE_CONFLICT,
                where,
                f"{message} Corrija el nombre o use {spanish.listing(others, 'o')}.",
            )
        elif not short_form:
            report.add(Warn.PLACE_UNCONFIRMED, where, f"{message} Revise el nombre y el código.")


def _is_called(code: str, name: str, divipola: Divipola) -> bool:
    """Returns whether the lists know a place by this name. A municipality and its seat share their names."""
    own = {code[:5], f"{code[:5]}000"} if code[5:] in ("", "000") else {code}
    return not own.isdisjoint(divipola.called(name, code[:5]))


def _check_centre(place: Place, code: str, where: Where, divipola: Divipola, report: Report) -> None:
    town, official = divipola.names[code[:5]], divipola.centres.get(code)
    if not divipola.centres or _is_called(code, place.name, divipola):
        return
    if official and same_name(official, place.name):
        return
    others = divipola.centres_named(place.name, code[:5]) or divipola.centres_named(place.name, code[:2])
    message = (
        f"Según la DIVIPOLA, {code} es {official}, en {town}, y no «{place.name}»."
        if official
        else f"El código {code} no está entre los centros poblados de {town} en la DIVIPOLA."
    )
    advice = f"¿Es {_options(others, divipola)}?" if others else "Revise el nombre y el código."
    report.add(Warn.PLACE_UNCONFIRMED, where, f"{message} {advice}")


def _options(codes: list[str], divipola: Divipola) -> str:
    """Lists codes, each with its municipality and its department."""
    places = (f"{code} ({divipola.names[code[:5]]}, {DEPARTMENTS.get(code[:2])})" for code in codes)
    return spanish.listing(places, "o", at_most=8)


def _fuller(place: Place, namesakes: list[Place], cell: _Cell, report: Report) -> Place:
    """Returns the same place as another row of the company has it, with its code or its department."""
    matches = [other for other in namesakes if other.region and place.region in (None, other.region)]
    coded = {other.code: other for other in matches if other.code}
    regions = {other.region for other in matches}
    if len(coded) > 1 or len(regions) > 1:
        message = (
            f"La empresa tiene más de un «{place.name}». Escriba el código DANE o el departamento de este."
        )
        report.add(Error.AMBIGUOUS_PLACE, cell.at("municipio"), message)
        return place
    return next(iter(coded.values()), None) or min(matches, default=place, key=str)


def _coded(place: Place, cell: _Cell, divipola: Divipola, report: Report) -> Place:
    codes = divipola.called(place.name, place.region)
    if len(codes) == 1:
        return place._replace(code=codes[0])
    # Part of a name, such as «San José», is only offered: it may be a hamlet that no list has.
    codes = codes or [
        code
        for code, name in divipola.names.items()
        if place.region in (None, code[:2]) and same_name(name, place.name)
    ]
    problem = f"puede ser {_options(codes, divipola)}" if codes else "no está en la DIVIPOLA"
    message = f"«{place.name}» {problem}, y quedó sin código. Escriba su código DANE."
    report.add(Warn.PLACE_UNCONFIRMED, cell.at("municipio"), message)
    return place


def _one_place(
    code: str, spellings: list[Place], cells: dict[Place, _Cell], divipola: Divipola, report: Report
) -> Place:
    first, *others = sorted(spellings, key=lambda place: (cells[place].data.table.name, cells[place].row))
    for other in others:
        are_its_names = all(_is_called(code, place.name, divipola) for place in (first, other))
        if not (are_its_names or same_name(first.name, other.name)):
            message = (
                f"El código {code} es de «{other.name}» aquí y de «{first.name}» en "
                f"{cells[first].at('municipio')}. Corrija el código o el nombre."
            )
            report.add(Error.PLACE_CONFLICT, cells[other].at("codigo_dane"), message)
    departments = Counter(place.department for place in spellings if place.department)
    listed = DEPARTMENTS.get(code[:2]) if divipola.names else None
    name = best_spelling(Counter(place.name for place in spellings)) if others else first.name
    return Place(code, best_spelling(departments) if departments else listed, name)
