"""The zip's builder, with small stand-ins for Python and the wheels."""

from zipfile import ZipFile

import pytest
from click import ClickException

from windows.embeddable import Embeddable
from windows.libraries import check
from windows.package import contents, write_zip


def embeddable(folder, machine=b"\x64\x86", paths="python313._pth"):
    executable = b"MZ".ljust(0x3C) + (0x40).to_bytes(4, "little") + b"PE\0\0" + machine
    with ZipFile(folder / "python.zip", "w") as archive:
        for name in ("python.exe", "pythonw.exe", "LICENSE.txt", paths):
            archive.writestr(name, executable)
    return folder / "python.zip"


def lay(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def test_the_zip_keeps_code_and_licences_and_nothing_of_the_builders_machine(tmp_path):
    kept = [
        "a/__init__.py",
        "a/testing/b.py",
        "a/tests/LICENSE",
        "a-1.dist-info/licenses/x.c",
        "pyarrow/arrow.dll",
    ]
    dropped = [
        "bin/tarifas",
        "a-1.dist-info/direct_url.json",
        "a/tests/b.py",
        "a/b.h",
        "pyarrow/arrow_flight.dll",
    ]
    files = contents(
        Embeddable.read(embeddable(tmp_path)), lay(tmp_path / "lib", dict.fromkeys(kept + dropped, ""))
    )
    write_zip(tmp_path / "one.zip", files)
    write_zip(tmp_path / "two.zip", dict(reversed(files.items())))
    assert (tmp_path / "one.zip").read_bytes() == (tmp_path / "two.zip").read_bytes()
    with ZipFile(tmp_path / "one.zip") as archive:
        names = set(archive.namelist())
        assert {name[13:] for name in names if name.startswith("programa/lib/")} == set(kept)
        assert {"Empezar.cmd", "LEAME.txt", "programa/LICENSE.txt"} <= names
        assert archive.read("programa/python313._pth").split() == [b"python313.zip", b".", b"lib"]
        script = archive.read("Empezar.cmd")
    assert script.isascii() and script.count(b"\n") == script.count(b"\r\n")


def test_only_the_embeddable_package_for_x64_is_taken(tmp_path):
    with pytest.raises(ClickException, match="not for x64"):
        Embeddable.read(embeddable(tmp_path, machine=b"\x64\xaa"))
    with pytest.raises(ClickException, match="not Python's embeddable"):
        Embeddable.read(embeddable(tmp_path, paths="other"))
    with pytest.raises(ClickException, match="not a zip"):
        Embeddable.read(lay(tmp_path, {"python.exe": "MZ"}) / "python.exe")


@pytest.mark.parametrize(
    ("name", "needs", "words"),
    [
        ("click", 'colorama; os_name == "nt"', "On Windows click needs colorama"),
        ("loose", "loose", "Pin loose"),
    ],
)
def test_a_library_that_only_windows_needs_or_an_unpinned_one_stops_the_build(tmp_path, name, needs, words):
    metadata = f"Name: {name}\nVersion: 1\nRequires-Dist: {needs}\n"
    with pytest.raises(ClickException, match=words):
        check(lay(tmp_path, {f"{name}-1.dist-info/METADATA": metadata}), "3.13")
