"""Several sheets as one table. Rows of different sheets that share a key complete each other."""

from collections import defaultdict

import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.inputs.tables.data import InputRow, InputTable

_PLACES = ("empresa", "planta", "mercado")


def stacked(parts: list[InputTable]) -> InputTable:
    """Returns the parts as one table, with new row numbers and every cell's origin."""
    filled = [part for part in parts if len(part)] or parts[:1]
    whole = filled[0]
    if len(filled) > 1:
        whole, frames = InputTable(whole.table, pd.DataFrame(), whole.sheets), list[pd.DataFrame]()
        for part in filled:
            new = {
                old: sum(map(len, frames)) + index for index, old in enumerate(part.frame.index.tolist(), 1)
            }
            frames.append(part.frame.set_axis(list(new.values())))
            whole.letters |= part.letters
            whole.headers = part.headers | whole.headers
            whole.faulty |= {(new[row], name) for row, name in part.faulty}
            whole.origins |= {
                (new[row], name): part.at(row, name) for row in new for name in ("", *part.letters)
            }
            whole.conversions |= {(new[row], name): item for (row, name), item in part.conversions.items()}
            whole.ruled |= {new[row]: reason for row, reason in part.ruled.items()}
        whole.frame = pd.concat(frames)
    whole.sheets = list(dict.fromkeys([whole.source, *(part.source for part in parts)]))
    whole.feeds = [feed for part in parts for feed in part.feeds]
    whole.left_out = [rows for part in parts for rows in part.left_out]
    return whole


def join_rows(data: InputTable, report: Report) -> None:
    """Merges the rows of different sheets that share a key. Those that disagree are left to the schema."""
    if len(data.feeds) < 2 or not data.table.key:
        _check_overlap(data, report)
        return
    joined = []
    for first, *others in data.grouped(*data.table.key).values():
        for row in (row for row in others if row.at("")[:2] != first.at("")[:2]):
            own = [name for name in row.values if _has(row, name)]
            if all(not _has(first, name) or first.values[name] == row.values[name] for name in own):
                for name in (name for name in own if not _has(first, name)):
                    _move(row, first, name)
                joined.append(row.number)
    data.frame = data.frame.drop(index=joined)


def _has(row: InputRow, name: str) -> bool:
    cell = row.number, name
    return cell in row.data.faulty or (cell in row.data.origins and row.values[name] is not None)


def _move(row: InputRow, target: InputRow, name: str) -> None:
    data, old, new = row.data, (row.number, name), (target.number, name)
    data.frame.at[new] = target.values[name] = row.values[name]
    data.origins[new] = row.at(name)
    if old in data.conversions:
        data.conversions[new] = data.conversions[old]
    if old in data.faulty:
        data.faulty.add(new)


def _check_overlap(data: InputTable, report: Report) -> None:
    """Refuses a purchase that is in two sheets, as when last month's export is left beside this month's."""
    if len(data.feeds) < 2 or not any(column.additive for column in data.table.columns):
        return
    first_of: dict[tuple[object, ...], InputRow] = {}
    pairs = ((row, first_of.setdefault(tuple(row.values.values()), row)) for row in data.rows())
    if repeated := [(row, first) for row, first in pairs if first.at("")[:2] != row.at("")[:2]]:
        row, first = repeated[0]
        message = f"Repite la fila de {first.at('')}, y contaría dos veces. Deje solo una de las dos hojas."
        report.add(Error.DUPLICATE_TABLE, row.at(""), message)
        data.frame = data.frame.drop(index=[row.number for row, _ in repeated])  # Or each would be a warning.
    else:
        _check_wildcards(data, report)


def _check_wildcards(data: InputTable, report: Report) -> None:
    """Warns of several files of one pattern and one place, unless their dates show them to be one month's."""
    patterns = {feed.sheet.where[:2]: feed.declared_at for feed in data.feeds}
    places = [column.name for column in data.table.columns if column.name in _PLACES]
    groups: defaultdict[tuple[object, ...], list[InputRow]] = defaultdict(list)
    for row in data.rows():
        if pattern := patterns.get(row.at("")[:2]):
            groups[pattern, *(row.values[name] for name in places)].append(row)
    doubtful: set[str] = set()
    for rows in groups.values():
        months: defaultdict[str, set[str]] = defaultdict(set)
        for row in rows:
            months[row.at("").file or ""].add((row.values.get("fecha") or "")[:7])
        first, *others = months.values()
        if others and ("" in first or any(own != first for own in others)):
            doubtful.update(months)
    if doubtful:
        message = (
            f"Se sumaron las compras de {spanish.listing(f'«{file}»' for file in sorted(doubtful))}, que no"
            " traen fecha o son de meses distintos. Si un archivo es de otro mes, sáquelo de la carpeta."
        )
        report.add(Warn.SEVERAL_MONTHS, Where(min(doubtful)), message)
