"""Each folder of `tests/cases/plants`, with the figures and the warnings that the rules give it."""

import pytest

from tests.samples import MONTH
from tests.support import ROOT, Project

CASES = ROOT / "tests" / "cases" / "plants"
# By case: G and T of each plant in alphabetical order, and each warning with something that it must say.
EXPECTED = {
    "second-purchase-has-no-cap": (
        ["2194.74 0.00"],
        {"CAP_REMOVED": "quedó en 2.194,74 $/kg, y con el máximo sería 2.100,00"},
    ),
    "caps-by-source": (["2075.00 0.00"], {"PRICE_CAPPED": "$ 20.000.000,00"}),
    "credit-at-another-price": (["2100.00 0.00"], {"PRICE_CAPPED": "$ 6.000.000,00"}),
    "credit-without-its-cap": (["2100.00 0.00"], {"PRICE_CAPPED": "$ 16.000.000,00"}),
    "credit-without-its-terminal": (["2100.00 440.00"], {}),
    "price-only-credit-note": (["2025.00 0.00"], {}),
    "transfer": (["1933.33 440.00", "1975.00 440.00"], {}),
    "sells-from-stock": (["1840.00 0.00", "2010.00 0.00"], {}),
    "margin-beside-pipeline-charges": (["2100.00 440.00"], {"UNUSUAL_VALUE": "N es 45,00"}),
}


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.iterdir()))
def test_the_case_gives_its_costs_and_only_its_warnings(tmp_path, case):
    project, (costs, warnings) = Project(CASES / case, tmp_path), EXPECTED[case]
    project.run(MONTH)
    assert [f"{row['g']} {row['t']}" for row in project.table(MONTH, "cu_glp")] == costs
    found = project.findings(MONTH)
    assert [item["code"] for item in found] == list(warnings)
    assert all(warnings[item["code"]] in item["message"] for item in found)
    assert "se verifica" in project.cli("verify", MONTH).stdout
