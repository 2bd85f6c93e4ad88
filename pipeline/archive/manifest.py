"""`manifest.json`: what a month was made from, by what, and under which options."""

import hashlib
import sys
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from pipeline.archive.checksums import sha256
from pipeline.archive.state_files import StateFiles
from pipeline.basics.bundled import PACKAGE, TEMPLATES
from pipeline.basics.findings import Finding
from pipeline.basics.run_options import Options
from pipeline.tariffs.compute import Tariffs

MANIFEST = "auditoria/manifest.json"
_LIBRARIES = (
    "fonttools", "jinja2", "num2words", "numpy", "pandas", "pandera", "pyarrow", "pypdf", "python-calamine",
    "typst", "xlrd", "xlsxwriter",
)  # fmt: skip


def _version(distribution: str) -> str | None:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return None


@cache
def versions() -> dict[str, Any]:
    """`build` is a digest of the code and templates, which tells apart releases of the same number."""
    build = hashlib.sha256()
    for root, patterns in ((PACKAGE, ("**/*.py", "**/*.toml")), (TEMPLATES, ("*.*",))):
        paths = {
            path.relative_to(root).as_posix(): path for pattern in patterns for path in root.glob(pattern)
        }
        for name in sorted(name for name in paths if not name.startswith("bundled/")):
            build.update(name.encode() + paths[name].read_bytes().replace(b"\r\n", b"\n"))
    return {
        "tarifas": _version("tarifas"),
        "build": build.hexdigest(),
        "python": f"{sys.version_info.major}.{sys.version_info.minor}",
        "platform": sys.platform,
        "libraries": {name: _version(name) for name in _LIBRARIES},
    }


def manifest(
    tariffs: Tariffs, options: Options, opening: StateFiles, closing: StateFiles, warnings: list[Finding]
) -> dict[str, Any]:
    context = tariffs.context
    return {
        "format": context.edition.format,
        "month": context.month,
        "companies": tariffs.companies,
        "options": options.as_json(),
        "inputs": {name: sha256(content) for name, content in sorted(context.inputs.folder.read.items())},
        "opening_state": {
            "month": context.opening.month,
            "sha256": opening.fingerprint,
            "basis": opening.basis,
        },
        "closing_state": {"month": context.month, "sha256": closing.fingerprint, "basis": closing.basis},
        "rules": {column.name: law.value for column, law in tariffs.constants() if column.choices},
        "constants": [
            {
                "name": column.name,
                "value": str(law.value),
                "unit": column.unit,
                "since": law.since,
                "source": law.source,
            }
            for column, law in tariffs.constants()
        ],
        "overrides": [
            {
                "name": item.name,
                "company": item.company,
                "value": str(item.value),
                "legal_value": None if item.legal is None else str(item.legal),
            }
            for item in context.overrides
        ],
        "assumed_rules": [
            {"source": rule.source, "assumption": rule.assumption} for rule in tariffs.assumed()
        ],
        "warnings": [warning.as_dict() for warning in warnings],
        "confirmed": [warning.as_dict() | {"reason": reason} for warning, reason in context.report.confirmed],
        "remarks": context.inputs.remarks,
        "versions": versions(),
    }
