"""Locates the files that ship with the product: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent

TEMPLATES = _ROOT / "templates"
EXAMPLE_MONTHS = _ROOT / "data" / "raw"
SCHEDULING = _ROOT / "scheduling"
