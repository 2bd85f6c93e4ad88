from contextlib import nullcontext
from pathlib import Path

import pytest

from pipeline.basics import disk


@pytest.mark.parametrize(("held_for", "gives_up"), [(55, False), (90, True)])
def test_a_rename_waits_a_minute_for_an_antivirus(tmp_path, monkeypatch, held_for, gives_up):
    waits, replace = [], Path.replace

    def held(source, target):
        if sum(waits) < held_for:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(disk.time, "sleep", waits.append)
    monkeypatch.setattr(Path, "replace", held)
    with pytest.raises(PermissionError) if gives_up else nullcontext():
        disk.replace_file(tmp_path / "a", b"1")
    assert [path.name for path in tmp_path.iterdir()] == ["a"] * (not gives_up)
