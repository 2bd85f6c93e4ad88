"""`manifest.json`: what a month was made from, by what, and under which options."""

import hashlib
import sys
from collections.abc import Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from pipeline.archive.checksums import sha256
from pipeline.archive.state_files import StateFiles
from pipeline.basics.bundled import PACKAGE, TEMPLATES
from pipeline.basics.run_options import Options
from pipeline.review.month import Review
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS, REGIMES, STATE

MANIFEST = "auditoria/manifest.json"
DATA, READING, LAST_MONTH = READ_TABLES = (
    "auditoria/datos",
    "auditoria/lectura.json",
    "auditoria/mes_anterior",
)
"""The typed tables, their cells, and what the review knew of the month before."""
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
    """Returns the versions in use. `build`, a digest of the code and templates, tells releases apart."""
    build = hashlib.sha256()
    for root, patterns in ((PACKAGE, ("**/*.py", "**/*.toml")), (TEMPLATES, ("*.*", "fijas/*"))):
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
    tariffs: Tariffs,
    review: Review,
    options: Options,
    opening: StateFiles,
    closing: StateFiles,
    digests: Mapping[str, str],
) -> dict[str, Any]:
    """Returns the manifest's content. `digests` has those of the month's other files, by their paths."""
    context = tariffs.context
    return {
        "format": context.edition.format,
        "month": context.month,
        "companies": tariffs.companies,
        "options": options.as_json(),
        "inputs": {name: sha256(content) for name, content in sorted(context.inputs.folder.read.items())},
        "data": {path: digest for path, digest in digests.items() if path.startswith(READ_TABLES)},
        "opening_state": {
            "month": context.opening.month,
            "sha256": opening.fingerprint,
            "basis": opening.basis,
        },
        "closing_state": {"month": context.month, "sha256": closing.fingerprint, "basis": closing.basis},
        "rules": {column.name: law.value for column, law in tariffs.constants() if column.choices},
        "revisions": [revision.name for regime in REGIMES for revision in regime.revisions],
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
                "legal_value": item.law and str(item.law.value),
            }
            for item in context.overrides
        ],
        "assumed_rules": [
            {"source": rule.source, "assumption": rule.assumption} for rule in tariffs.assumed()
        ],
        "warnings": [warning.as_dict() for warning in review.warnings],
        "confirmed": [warning.as_dict() | {"reason": reason} for warning, reason in review.confirmed],
        "answers": review.answers,
        "lasting": review.lasting,
        "remarks": context.inputs.remarks,
        "columns": {
            "inputs": {name: " ".join(table.by_name) for name, table in CATALOGUE.tables.items()},
            "results": {name: " ".join(layout.by_name) for name, layout in OUTPUTS.items()},
            "state": {name: " ".join(layout.by_name) for name, layout in STATE.items()},
        },
        "files": sorted(digests),
        "versions": versions(),
    }
