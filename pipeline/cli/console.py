"""Exit statuses, and how findings and progress reach the terminal."""

import json
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager

import click

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, CannotProceed, Finding, TarifasError, finding

DONE, REFUSED, USAGE, NOT_NOW = 0, 1, 2, 3
_SHOWN_PER_CODE = {"error": 50, "warning": 5}
_WINDOWS_STREAMS, _VIRTUAL_TERMINAL = (-11, -12), 0x4


def allow_colours() -> None:
    """Windows 10's console prints the codes for colours as text, until it is told not to."""
    if sys.platform == "win32":
        from ctypes import byref, windll, wintypes

        system, mode = windll.kernel32, wintypes.DWORD()
        system.GetStdHandle.restype = wintypes.HANDLE
        for stream in _WINDOWS_STREAMS:
            if system.GetConsoleMode(handle := wintypes.HANDLE(system.GetStdHandle(stream)), byref(mode)):
                system.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL)


def exit_status(error: TarifasError) -> int:
    return NOT_NOW if isinstance(error, CannotProceed) else REFUSED


def guarded(work: Callable[[], int]) -> int:
    """Runs a command. Whatever goes wrong, the user gets a sentence and not a traceback."""
    try:
        return work()
    except TarifasError as error:
        show_findings(error.findings)
        return exit_status(error)
    except (click.ClickException, click.Abort, BrokenPipeError):
        raise
    except (Exception, KeyboardInterrupt) as error:
        if is_interruption(error):
            show_findings([interrupted()])
            return REFUSED
        click.echo(unexpected(error), err=True)
        return REFUSED


def is_interruption(error: BaseException | None) -> bool:
    """A library that Ctrl-C catches while it loads may raise an error of its own."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or is_interruption(error.__context__))


def interrupted(published: Collection[str] = (), left: str | None = None) -> Finding:
    done = f"Alcanzó a publicarse {spanish.listing(published)}" if published else "No se publicó nada"
    rest = f"; {left} quedó como estaba. Puede repetir la orden" if left else ""
    return finding(Error.INTERRUPTED, NOWHERE, f"Se interrumpió con Ctrl-C. {done}{rest}.")


def unexpected(error: BaseException) -> str:
    if isinstance(error, OSError):
        return (
            f"No se pudo usar {error.filename or 'un archivo'} ({error.strerror or error}). Revise la ruta y"
            " sus permisos."
        )
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="tarifas-", suffix=".log", delete=False
    ) as log:
        traceback.print_exception(error, file=log)
    return f"Falla interna del programa ({type(error).__name__}). Envíe {log.name} a quien lo mantiene."


def finding_lines(findings: Iterable[Finding]) -> Iterator[str]:
    """Warnings first, so that the errors are what stays on the screen."""
    seen: Counter[tuple[str, str]] = Counter()
    for item in sorted(findings, key=lambda item: item.severity == "error"):
        seen[item.severity, item.code] += 1
        if seen[item.severity, item.code] <= _SHOWN_PER_CODE[item.severity]:
            label = (
                click.style("Error", fg="red", bold=True)
                if item.severity == "error"
                else click.style("Advertencia", fg="yellow")
            )
            yield f"{label} [{item.code}] {item.where}".rstrip()
            yield f"  {item.message}"
    for (severity, code), count in seen.items():
        if (hidden := count - _SHOWN_PER_CODE[severity]) > 0:
            yield (
                f"… y {spanish.number(hidden)} más de tipo {code}. «tarifas check --json» da la lista"
                " completa."
            )


def show_findings(findings: Collection[Finding]) -> None:
    for line in finding_lines(findings):
        click.echo(line, err=True)
    if any("[clave " in item.message for item in findings):
        click.echo("Si una advertencia no aplica, anote su clave y el motivo en «confirmaciones».", err=True)
    if findings:
        click.echo(err=True)


def show_paths(title: str, paths: Collection[str]) -> None:
    if paths:
        click.echo("\n  ".join([f"{title}:", *sorted(paths)]))


def tally(findings: Iterable[Finding]) -> str:
    counts = Counter(item.severity for item in findings)
    return (
        f"{spanish.count(counts['error'], 'error', 'errores')} y"
        f" {spanish.count(counts['warning'], 'advertencia')}"
    )


def show_json(value: object) -> None:
    """In ASCII, which every shell's pipe passes on unharmed."""
    click.echo(json.dumps(value, indent=2))


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner that names the current step. Where nobody is watching, nothing."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("", spinner="line") as spinner:
        yield lambda step: spinner.update(Text(step))


def own_templates(files: list[str]) -> str:
    return f"Usa plantillas propias, que pueden imprimir cualquier cosa: {spanish.listing(files)}."


def keep_fingerprint(subject: str, fingerprint: str) -> str:
    return (
        f"{subject} es:\n\n  {fingerprint}\n\n"
        "Guárdela fuera de esta carpeta, por ejemplo en un correo: es lo que prueba que el mes no se rehízo."
    )
