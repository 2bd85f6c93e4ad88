"""How each company appears on its notice: its names, colour, logo, newspaper size and own templates."""

from contextlib import suppress
from decimal import Decimal
from pathlib import PurePosixPath

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Where
from pipeline.basics.text import closest, fold, folder_names
from pipeline.engine.context import Context
from pipeline.inputs.files.folder import template_files
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.model import Company, Logo, Press
from pipeline.publish.colour import DEFAULT_COLOUR
from pipeline.publish.templates import template_names

PRESS_SETTINGS = ("prensa_ancho_cm", "prensa_alto_cm", "prensa_letra_pt")
_SECTIONS = ("considerando", "nota")
_MAX_LOGO_BYTES = 5 * 2**20


def read_companies(context: Context, names: list[str]) -> list[Company]:
    rows, folders = context.inputs["empresas"].keyed(), folder_names(names)
    logos = {name: _logo(context, row) for (name,), row in rows.items() if row.values["logo"]}
    templates = _own_templates(context, set(folders.values()))
    companies = []
    for name in names:
        given = rows[name,].values if (name,) in rows else {}
        with suppress(AlreadyReported):
            companies.append(
                Company(
                    name=name,
                    legal_name=given.get("razon_social") or name,
                    folder=folders[name],
                    colour=given.get("color") or DEFAULT_COLOUR,
                    decimals=given.get("decimales", 2),
                    press=Press(*(Decimal(context.setting(setting, name)) for setting in PRESS_SETTINGS)),
                    nit=given.get("nit") or "",
                    website=given.get("sitio_web") or "",
                    watermark=given.get("marca_agua") or "",
                    signer=given.get("firmante") or "",
                    signer_post=given.get("cargo_firmante") or "",
                    logo=logos.get(name),
                    templates=templates.get("", {}) | templates.get(folders[name], {}),
                    replaces=_replaced_sections(context, name),
                )
            )
    return companies


def _replaced_sections(context: Context, company: str) -> frozenset[str]:
    """Returns the sections in which the company's words replace the stock ones.

    It must have some to do so.
    """
    texts = context.inputs["textos"].frame
    written = set(texts.loc[texts["empresa"] == company, "seccion"])
    asked = [section for section in _SECTIONS if context.setting(f"{section}s", company) == "propios"]
    return frozenset(written.intersection(asked))


def _logo(context: Context, row: InputRow) -> Logo | None:
    from pipeline.publish.pdf.compiler import can_draw

    folder = context.inputs.folder
    # Chosen among the folder's own files, so that no path can lead out of it.
    name = next((name for name in folder.other_files() if fold(name) == fold(row["logo"])), None)
    if name is None:
        message = (
            f"«{row['logo']}» no está en la carpeta del mes. Copie allí la imagen y escriba solo su nombre,"
            " con la extensión."
        )
        context.report.add(Error.BAD_LOGO, row.at("logo"), message)
        return None
    if (content := folder.load(name)) is None:
        return None
    logo = Logo(
        "png" if content.startswith(b"\x89PNG") else "jpg" if content.startswith(b"\xff\xd8") else "svg",
        content,
    )
    if len(content) > _MAX_LOGO_BYTES or not can_draw(logo):
        message = (
            f"«{name}» no es una imagen PNG, JPEG o SVG de hasta {_MAX_LOGO_BYTES >> 20} MB. Guárdela de"
            " nuevo como PNG."
        )
        context.report.add(Error.BAD_LOGO, row.at("logo"), message)
        return None
    return logo


def _own_templates(context: Context, folders: set[str]) -> dict[str, dict[str, tuple[str, bytes]]]:
    """`plantillas/aviso.typ` serves every company, and `plantillas/<empresa>/aviso.typ` one."""
    found: dict[str, dict[str, tuple[str, bytes]]] = {}
    for file in template_files(context.inputs.folder.path):
        *within, name = PurePosixPath(file).parts[1:]
        owner = "/".join(within)
        if name not in template_names():
            meant = closest(name, template_names())
            options = (
                f"¿Quiso decir «{meant}»?"
                if meant
                else f"Las plantillas son {spanish.listing(template_names())}."
            )
            context.report.add(Error.UNKNOWN_NAME, Where(file), f"No reemplaza ninguna plantilla. {options}")
        elif owner and owner not in folders and not context.report.failed:
            message = (
                f"«{owner}» no es la carpeta de ninguna empresa. Use"
                f" {spanish.listing(sorted(folders), 'o', at_most=10)}."
            )
            context.report.add(Error.UNKNOWN_NAME, Where(file), message)
        elif (content := context.inputs.folder.load(file)) is not None:
            found.setdefault(owner, {})[name] = file, content
    return found
