"""Reads a month's raw files again, and compares them with the typed tables that it was computed from."""

from collections.abc import Iterator

from pipeline.archive.manifest import DATA, READING
from pipeline.archive.record import Record, by_name
from pipeline.basics import spanish
from pipeline.basics.findings import Report
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.load import Inputs
from pipeline.inputs.tables.stored import csv_files, reading_file
from pipeline.review.matching import NUMBER, differing, numbered_rows, paired


def second_reading(record: Record, stored: Inputs, is_same_build: bool) -> list[str]:
    """Returns a sentence for each difference. Only the same build must also give the same cells and notes."""
    report = Report()
    fresh = record.read_again(record.manifest.edition, report)
    if report.failed:
        return [f"{item.where}: hoy no se puede leer. {item.message}" for item in report.errors]
    tables, recorded = csv_files(fresh), by_name(record.data_files(DATA))
    found = [
        sentence
        for name, data in stored.tables.items()
        if tables.get(f"{name}.csv") != recorded.get(f"{name}.csv")
        for sentence in _differences(data, fresh[name])
    ]
    if is_same_build and not found:
        is_equal = tables == recorded and reading_file(fresh) == record.data_files(READING)[READING]
        return [] if is_equal else [f"{DATA} o {READING} no es, letra por letra, lo que se lee de ellos."]
    return found


def _differences(stored: InputTable, fresh: InputTable) -> Iterator[str]:
    """Pairs the rows by their place in the sheet, so that an edited name is told like any other cell."""
    file = f"{stored.table.name}.csv"
    for old, new in paired(numbered_rows(stored), numbered_rows(fresh), [NUMBER]):
        if old and new:
            for name in differing(old, new, stored.table.by_name, is_literal=True):
                was, now = (
                    spanish.value(str(v) if isinstance(v, tuple) else v) for v in (old[name], new[name])
                )
                yield f"{fresh.at(new[NUMBER], name)}: «{name}» se lee {now}, y {file} tiene {was}."
        elif old:
            yield f"{stored.at(old[NUMBER], '')}: {file} tiene esta fila, que hoy no se lee."
        elif new:
            yield f"{fresh.at(new[NUMBER], '')}: hoy se lee esta fila, que {file} no tiene."
