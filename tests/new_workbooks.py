"""Reads the workbook that `new` writes."""

from openpyxl import load_workbook

NEXT = "2026-04"


def new_workbook(project, *arguments):
    project.cli("new", NEXT, *arguments)
    return load_workbook(project.raw / NEXT / "insumos.xlsx")


def name_of(header):
    """A header is in words, and its help starts with the column's name."""
    return header.comment and header.comment.text.partition(":")[0]


def records(sheet):
    header, *rows = sheet.rows
    return [
        {
            name_of(head): cell.value
            for head, cell in zip(header, row, strict=True)
            if name_of(head) and cell.value is not None
        }
        for row in rows
    ]


def yellow(book):
    cells = (
        cell for sheet in book for row in sheet.rows for cell in row if cell.fill.fgColor.rgb == "00FFF2B3"
    )
    return {(cell.parent.title, name_of(cell.parent.cell(1, cell.column)), cell.row): cell for cell in cells}
