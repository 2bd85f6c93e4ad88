"""Gives each name one spelling across all tables, so that joins are plain and the notice is consistent."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import pandas as pd

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report
from pipeline.basics.text import best_spelling, fold, looks_like_a_formula
from pipeline.inputs.tables.data import InputTable


def unify_spellings(tables: Iterable[InputTable], report: Report) -> None:
    columns = [(data, column) for data in tables for column in data.table.columns if column.domain]
    seen: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for data, column in columns:
        counts = Counter(data.frame[column.name].tolist())
        for text in filter(None, counts):
            if looks_like_a_formula(text) and not seen[column.domain, fold(text)]:
                where = data.at(data.frame.index[data.frame[column.name] == text][0], column.name)
                message = (
                    f"«{text}» empieza como una fórmula. Importe como texto los CSV de «tablas», sin abrirlos"
                    " con doble clic."
                )
                report.add(Warn.FORMULA_LIKE_TEXT, where, message)
            seen[column.domain, fold(text)][text] += counts[text]
    chosen = {name: best_spelling(spellings) for name, spellings in seen.items() if len(spellings) > 1}
    for data, column in columns:
        if any(domain == column.domain for domain, _ in chosen):
            texts = data.frame[column.name].tolist()
            unified = [text and chosen.get((column.domain, fold(text)), text) for text in texts]
            data.frame[column.name] = pd.Series(unified, index=data.frame.index, dtype=object)
