"""`python -m windows.trial ZIP`, on Windows: goes through the zip's launchers as an analyst would."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

_AWKWARD = "Compañía & Cía (100%)"


def _double_click(launcher: Path, answers: str, expected: str) -> None:
    """With the command line that Explorer makes."""
    command = f'"{os.environ["COMSPEC"]}" /c ""{launcher}" "'
    # To a file, since a pipe would stay open for as long as the browser that a launcher starts.
    with (log := Path.home() / "salida.txt").open("wb") as output:
        subprocess.run(command, input=f"{answers}\n".encode(), stdout=output, stderr=output, timeout=600)
    said = log.read_text(encoding="utf-8", errors="replace")
    print(f"== {launcher.name}\n{said}", flush=True)
    if expected not in said:
        sys.exit(f"{launcher.name} did not say {expected!a}.")


def main(package: Path) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home = Path(scratch, _AWKWARD)
        os.environ["USERPROFILE"] = str(home)
        program, work = home / "versión 1", home / "Tarifas de práctica"
        with ZipFile(package) as archive:
            archive.extractall(program)
        _double_click(program / "Empezar.cmd", "1", "aviso.pdf")
        _double_click(work / "1 Preparar el mes.cmd", "2026-12", "insumos.xlsx")
        _double_click(work / "2 Revisar.cmd", "2026-12", "Se puede publicar")
        _double_click(work / "3 Publicar.cmd", "2026-12", "revision.html")
        _double_click(work / "4 Cerrar el mes.cmd", "2026-12\ns", "cerrado. Su huella")
        program = program.rename(home / "versión 2")
        _double_click(work / "2 Revisar.cmd", "", "El programa ya no")
        _double_click(program / "Empezar.cmd", "1", "ya usa este programa")
        _double_click(work / "Otras órdenes.cmd", "verify 2026-12 --workers 2\n", "2026-12 se verifica")
        _double_click(work / "Programar.cmd", "s", "programado como")
        _double_click(work / "Programar.cmd", "s", "Se quitó")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    main(Path(sys.argv[1]))
