"""The rules that a month is computed under. A published month is replayed under those that it had."""

from collections.abc import Mapping
from dataclasses import dataclass, field

FORMAT = 2


@dataclass(frozen=True)
class Edition:
    format: int = FORMAT
    """Of the record and the state."""
    rules: Mapping[str, str] = field(default_factory=dict)
    """By parameter, the rule that stands in for the one which the law gives the month."""

    @property
    def reads_literally(self) -> bool:
        """Format 1 took each cell as the file held it, and looked at nothing around it."""
        return self.format == 1


TODAY = Edition()
FORMAT_1 = Edition(1, {"regla_subsidio": "menor"})
"""Its records do not name their rules: every month had these."""
