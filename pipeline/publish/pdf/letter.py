"""Sets the documents on letter paper: the notice, the letter to the regulators and the retailers' annex."""

from collections.abc import Callable
from typing import Any

from pipeline.basics import spanish
from pipeline.notice import markup
from pipeline.notice.model import SUPERVISED, Notice, Part, Table
from pipeline.publish.colour import palette
from pipeline.publish.pdf.compiler import document
from pipeline.publish.pdf.metrics import breakable
from pipeline.publish.pdf.typeset import Orientations, TableStyle

_TEXT_WIDTH_PT = 612 - 2 * 42
_STYLES = (TableStyle(8.5, 0.45), TableStyle(8, 0.35), TableStyle(7.5, 0.3))
_ROWS_PER_RUN = 3


def print_data(notice: Notice, pieces: Callable[[Table], list[dict[str, Any]]]) -> dict[str, Any]:
    """Returns the notice as the Typst templates read it. `pieces` lays out each table."""
    company = notice.company
    identity = filter(None, (company.nit and f"NIT {company.nit}", company.website))

    def part_data(part: Part) -> dict[str, Any]:
        return {
            "title": part.title,
            "legal_basis": part.legal_basis,
            "period": part.period,
            "copies_to": part.copies_to,
            "recitals": list(map(breakable, part.recitals)),
            "formulas": [
                {"label": label, "nodes": markup.parse(text), "line": markup.on_one_line(text)}
                for label, text in part.formulas
            ],
            "terms": [
                {"nodes": markup.parse(symbol), "line": markup.on_one_line(symbol), "text": text}
                for symbol, text in part.terms
            ],
            "tables": [piece for table in part.tables for piece in pieces(table)],
            "household": [piece for table in part.household for piece in pieces(table)],
            "passages": [
                {"title": title, "items": [list(map(breakable, item)) for item in items]}
                for title, items in part.passages
            ],
            "notes": list(map(breakable, part.notes)),
        }

    return {
        "title": notice.title,
        "month": spanish.month(notice.month),
        "company": breakable(company.legal_name),
        "identity": list(map(breakable, identity)),
        "logo": company.logo and f"logo.{company.logo.format}",
        "colours": palette(company.colour),
        "watermark": breakable(company.watermark),
        "signer": breakable(company.signer),
        "signer_post": breakable(company.signer_post),
        "supervised": SUPERVISED,
        "correction": breakable(notice.correction),
        "parts": list(map(part_data, notice.parts)),
    }


def _on_letter_paper(table: Table) -> list[dict[str, Any]]:
    """Returns the table's pieces, in the largest type that needs no split, or else in the smallest type."""
    measured = Orientations(table, _STYLES[-1]).shortest(_TEXT_WIDTH_PT / _STYLES[-1].type_pt)
    is_whole = len(measured.slices(_TEXT_WIDTH_PT / measured.style.type_pt)) == 1
    for style in _STYLES:
        restyled, width = measured.restyled(style), _TEXT_WIDTH_PT / style.type_pt
        if is_whole and restyled.label + sum(restyled.widths) <= width:
            break
    return [piece.data(lambda _, row: row // _ROWS_PER_RUN) for piece in restyled.pieces(width)]


def letter_pdf(template: str, notice: Notice) -> bytes:
    with document(template, print_data(notice, _on_letter_paper), notice.company) as typeset:
        return typeset.pdf()
