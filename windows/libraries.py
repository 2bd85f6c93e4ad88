"""The product and its pinned libraries, as pip would install them on Windows."""

import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

from click import ClickException
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = ROOT / "constraints.txt"
_WITHOUT_A_WHEEL = ("docopt",)  # Pure Python, so one that is built here serves anywhere.
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
}


def install(python: str, scratch: Path) -> Path:
    wheels, target = scratch / "wheels", scratch / "libraries"
    _pip("wheel", "--no-deps", "--wheel-dir", wheels, ROOT, *_WITHOUT_A_WHEEL)
    _pip(
        "install",
        f"--target={target}",
        "--platform=win_amd64",
        f"--python-version={python}",
        "--only-binary=:all:",
        "--no-compile",
        *sorted(wheels.iterdir()),
    )
    return target


def _pip(command: str, *arguments: str | Path) -> None:
    options = ("--quiet", "--disable-pip-version-check", f"--constraint={CONSTRAINTS}")
    if subprocess.run([sys.executable, "-m", "pip", command, *options, *arguments]).returncode:
        raise ClickException(f"pip {command} failed.")


def check(libraries: Path, python: str) -> dict[str, str]:
    """Each library's version, once it is known that all are pinned and none is missing.

    pip picks wheels for the platform that it is told, but reads markers as on the machine that runs it.
    """
    installed = {canonicalize_name(item.name): item for item in distributions(path=[str(libraries)])}
    lines = CONSTRAINTS.read_text(encoding="utf-8").splitlines()
    pinned = {canonicalize_name(line.partition("==")[0]) for line in lines if "==" in line}
    if loose := installed.keys() - pinned - {"tarifas"}:
        raise ClickException(f"Pin {', '.join(sorted(loose))} in {CONSTRAINTS.name}.")
    there = _WINDOWS | {"python_version": python, "python_full_version": f"{python}.0", "extra": ""}
    for name, library in installed.items():
        for need in map(Requirement, library.requires or ()):
            if (not need.marker or need.marker.evaluate(there)) and canonicalize_name(
                need.name
            ) not in installed:
                raise ClickException(f"On Windows {name} needs {need.name}. Add it to the dependencies.")
    return {name: library.version for name, library in installed.items()}
