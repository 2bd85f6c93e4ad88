"""Renders the HTML pages. Autoescape is always on, and a company's own template runs in Jinja's sandbox."""

from base64 import b64encode
from dataclasses import replace
from decimal import Decimal
from traceback import walk_tb
from types import CodeType
from typing import Any

from jinja2 import BytecodeCache, FunctionLoader, StrictUndefined
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from pipeline.basics import spanish
from pipeline.basics.findings import InputsRefused
from pipeline.basics.money import scaled
from pipeline.notice import markup
from pipeline.notice.compact import glued, said_once
from pipeline.notice.model import SUPERVISED, Company, Market, Notice, cell_text
from pipeline.publish.colour import palette
from pipeline.publish.templates import blame, templates_of
from pipeline.publish.web import chart, tables

_SUFFIXES = (".html", ".css", ".js")
_MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}


class _Compiled(BytecodeCache):
    """Keeps each template's code by its name and text, since compiling takes longer than most pages do."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


_COMPILED = _Compiled()


def render_page(template: str, company: Company | None, /, **values: Any) -> bytes:
    """Returns a page, from the company's own template if it has one. An error in that becomes a refusal."""
    sources = templates_of(company)

    def text_of(name: str) -> str:
        try:
            return sources[name].decode("utf-8-sig").replace("\r\n", "\n")
        except UnicodeDecodeError as error:
            raise blame(company, _SUFFIXES, "no está guardada en UTF-8", [(name, None)]) or error from None

    environment = SandboxedEnvironment(
        loader=FunctionLoader(lambda name: (text_of(name), name, None)),
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["source"] = lambda name: Markup(text_of(name))
    environment.globals |= {"draw": chart.draw, "supervised": SUPERVISED}
    environment.filters |= {
        "cell": cell_text,
        "rows": tables.rows,
        "glued": glued,
        "stacked": tables.stacked,
        "each_series": chart.each_series,
        "column_groups": tables.column_groups,
        "formula": markup.parse,
        "month": spanish.month,
        "short_month": chart.month_label,
        "signed": spanish.signed,
        "number": spanish.number,
        "value": spanish.value,
    }
    try:
        return environment.get_template(template).render(values).encode()
    except InputsRefused:
        raise
    except Exception as error:
        # Jinja puts its templates' names and lines in the traceback.
        trail = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
        raise blame(company, _SUFFIXES, error, reversed(trail)) or error from None


def _for_the_simulator(market: Market) -> dict[str, Any]:
    """Returns a market's tariffs in centavos and hundredths of a m³, as text for JavaScript's BigInt."""

    def units(value: Decimal | None) -> str | None:
        return None if value is None else str(scaled(value))

    plans = [
        {
            "stratum": plan.stratum,
            "option": plan.is_option,
            "fixed": units(plan.fixed),
            "tiers": [list(map(units, tier)) for tier in plan.tiers],
            "subsidy": units(plan.subsidy_m3),
            "atCost": plan.without_contribution and list(map(units, plan.without_contribution)),
        }
        for plan in market.plans
    ]
    return {"name": market.name, "towns": market.towns, "limit": units(market.up_to_m3), "plans": plans}


def branding(company: Company) -> dict[str, Any]:
    """Returns the values with which a page shows the company's name, colours and logo."""
    logo = company.logo
    logo_url = logo and f"data:{_MEDIA_TYPES[logo.format]};base64,{b64encode(logo.content).decode()}"
    return {"company": company, "colours": palette(company.colour), "logo": logo_url}


def web_page(notice: Notice) -> bytes:
    parts = [replace(part, tables=list(map(said_once, part.tables))) for part in notice.parts]
    markets = [_for_the_simulator(market) for part in parts for market in part.markets]
    company, notice = notice.company, replace(notice, parts=parts)
    return render_page("index.html", company, **branding(company), notice=notice, markets=markets)
