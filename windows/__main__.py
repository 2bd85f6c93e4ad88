"""`python -m windows EMBEDDABLE` builds the zip. It runs on any system."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from windows.embeddable import Embeddable
from windows.libraries import check, install
from windows.package import contents, write_zip


@click.command()
@click.argument("embeddable", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--to", type=click.Path(file_okay=False, path_type=Path), default="dist", show_default=True)
def main(embeddable: Path, to: Path) -> None:
    """EMBEDDABLE is Python's "Windows embeddable package (64-bit)", as downloaded."""
    python = Embeddable.read(embeddable)
    with TemporaryDirectory() as scratch:
        libraries = install(python.version, Path(scratch))
        versions = check(libraries, python.version)
        files = contents(python, libraries)
    name = f"tarifas-{versions['tarifas']}-windows-x64"
    write_zip(target := to / f"{name}.zip", files)
    click.echo(
        f"{target}: {target.stat().st_size / 1e6:.0f} MB, or {sum(map(len, files.values())) / 1e6:.0f} MB in"
        f" {len(files):,} files unzipped. Python {python.version}."
    )


if __name__ == "__main__":
    main()
