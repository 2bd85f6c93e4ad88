"""Spares the suite from validating the same table again and again, which is half of a small month's time.

Most tests change one cell of the same two samples. Each distinct table still goes through pandera once.
"""

from pipeline.engine import contract
from pipeline.inputs.tables import schemas


def remember_validations(monkeypatch):
    failures, check_result, inputs, results = schemas.failures, contract.check_result, {}, {}

    def remembered_failures(frame, schema):
        key = id(schema), repr((frame.index.tolist(), list(frame.columns), frame.to_numpy().tolist()))
        if key not in inputs:
            inputs[key] = failures(frame, schema)
        return inputs[key]

    def remembered_check(layout, table, setting, report):
        """Skips a table that has passed with the same settings."""
        key, asked = (layout.name, repr(table.to_pydict())), {}
        if key in results and all(setting(*name) == value for name, value in results[key].items()):
            return
        check_result(layout, table, lambda *name: asked.setdefault(name, setting(*name)), report)
        if not report.failed:
            results[key] = asked

    monkeypatch.setattr(schemas, "failures", remembered_failures)
    monkeypatch.setattr(contract, "check_result", remembered_check)
