"""Spares the suite from validating the same table again and again, which is half of a small month's time.

Most tests change one cell of the same two samples. Each distinct column still goes through pandera once.
"""

from pipeline.engine import contract
from pipeline.inputs.tables import schemas

_narrow_schemas = {}


def _narrowed(schema, names):
    """The schema with only these of its columns' own rules. Its key and checks across columns stay."""
    if len(names) == len(schema.columns):
        return schema
    if (id(schema), names) not in _narrow_schemas:
        _narrow_schemas[id(schema), names] = schema.select_columns(list(names))
    return _narrow_schemas[id(schema), names]


def remember_validations(monkeypatch):
    failures, check_result, inputs, results = schemas.failures, contract.check_result, {}, {}
    sound = set()  # The columns of input tables that have passed, by their schema and values.

    def remembered_failures(frame, schema):
        rows, columns = (
            frame.index.tolist(),
            dict(zip(frame.columns.tolist(), frame.to_numpy().T.tolist(), strict=True)),
        )
        key = id(schema), repr((rows, columns))
        if key not in inputs:
            keys = {name: (id(schema), name, repr(columns.get(name))) for name in schema.columns}
            new = tuple(name for name in keys if keys[name] not in sound)
            inputs[key] = failures(frame, _narrowed(schema, new))
            sound.update(keys[name] for name in keys.keys() - {name for _, name in inputs[key].cells})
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
