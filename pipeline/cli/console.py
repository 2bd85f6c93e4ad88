"""Defines the exit statuses, and prints findings and progress to the terminal."""

import json
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import click

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, CannotProceed, Finding, TarifasError, finding
from pipeline.basics.messages import by_cause

DONE, REFUSED, USAGE, NOT_NOW = 0, 1, 2, 3
_SHOWN_PER_CODE = {"error": 50, "warning": 5}
_CELLS_LISTED = 30
_LABELS = {
    "error": click.style("Error", fg="red", bold=True),
    "warning": click.style("Advertencia", fg="yellow"),
}
_REWORD: ContextVar[Callable[[str], str]] = ContextVar("reword", default=str)
_WINDOWS_STREAMS, _VIRTUAL_TERMINAL = (-11, -12), 0x4


def allow_colours() -> None:
    """Turns on colours in Windows 10's console, which would otherwise print their codes as text."""
    if sys.platform == "win32":
        from ctypes import byref, windll, wintypes

        system, mode = windll.kernel32, wintypes.DWORD()
        system.GetStdHandle.restype = wintypes.HANDLE
        for stream in _WINDOWS_STREAMS:
            if system.GetConsoleMode(handle := wintypes.HANDLE(system.GetStdHandle(stream)), byref(mode)):
                system.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL)


@contextmanager
def wording(reword: Callable[[str], str]) -> Iterator[None]:
    """Has `worded` pass every text through `reword`, for as long as the block runs."""
    token = _REWORD.set(reword)
    try:
        yield
    finally:
        _REWORD.reset(token)


def worded(text: str) -> str:
    """Returns a text that may name a command, in the terms of whoever will read it."""
    return _REWORD.get()(text)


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
        else:
            click.echo(unexpected(error), err=True)
        return REFUSED


def is_interruption(error: BaseException | None) -> bool:
    """Returns whether Ctrl-C caused the error. A library that is loading may wrap it in one of its own."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or is_interruption(error.__context__))


def interrupted(published: Collection[str] = (), left: str | None = None) -> Finding:
    """Returns the finding for a Ctrl-C, which says what was published and which month was not."""
    done = f"Alcanzó a publicarse {spanish.listing(published)}" if published else "No se publicó nada"
    rest = f"; {left} quedó como estaba. Puede repetir la orden" if left else ""
    return finding(Error.INTERRUPTED, NOWHERE, f"Se interrumpió con Ctrl-C. {done}{rest}.")


def unexpected(error: BaseException) -> str:
    """Returns a sentence about an unforeseen error. For a bug, it saves the traceback and names the file."""
    if isinstance(error, OSError):
        what, why = error.filename or "un archivo", error.strerror or error
        return f"No se pudo usar {what} ({why}). Revise la ruta y sus permisos."
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="tarifas-", suffix=".log", delete=False
    ) as log:
        traceback.print_exception(error, file=log)
    return f"Falla interna del programa ({type(error).__name__}). Envíe {log.name} a quien lo mantiene."


def finding_text(item: Finding) -> str:
    return f"{_LABELS[item.severity]} [{item.code}] {item.where}".rstrip() + f"\n  {worded(item.message)}"


def finding_lines(findings: Iterable[Finding], has_page: bool = False) -> Iterator[str]:
    """Yields the first few findings of each code as text. Errors come last, so they stay on the screen.

    `has_page` says that the page with all of them is being written too.
    """
    page = "La página de hallazgos" if has_page else "«tarifas check --page hallazgos.html»"
    seen: Counter[tuple[str, str]] = Counter()
    for item in sorted(by_cause(findings, _CELLS_LISTED), key=lambda item: item.severity == "error"):
        seen[item.severity, item.code] += 1
        if seen[item.severity, item.code] <= _SHOWN_PER_CODE[item.severity]:
            yield finding_text(item)
    for (severity, code), count in seen.items():
        if (hidden := count - _SHOWN_PER_CODE[severity]) > 0:
            yield worded(f"… y {spanish.number(hidden)} más de tipo {code}. {page} los muestra todos.")


def show_findings(findings: Collection[Finding], has_page: bool = False) -> None:
    for line in finding_lines(findings, has_page):
        click.echo(line, err=True)
    if any("[clave " in item.message for item in findings):
        click.echo("Si una advertencia no aplica, anote su clave y el motivo en «confirmaciones».", err=True)
    if findings:
        click.echo(err=True)


def show_paths(title: str, paths: Collection[str]) -> None:
    if paths:
        click.echo("\n  ".join([f"{title}:", *sorted(paths)]))


def tally(findings: Iterable[Finding]) -> str:
    counts = Counter(item.severity for item in by_cause(findings))
    errors = spanish.count(counts["error"], "error", "errores")
    return f"{errors} y {spanish.count(counts['warning'], 'advertencia')}"


def show_json(value: object) -> None:
    """Prints a value as JSON in ASCII, which every shell's pipe passes on unharmed."""
    click.echo(json.dumps(value, indent=2))


def verdict_json(ok: bool, findings: Iterable[Finding]) -> dict[str, object]:
    return {"ok": ok, "findings": [item.as_dict() for item in findings]}


@contextmanager
def errors_as_json(enabled: bool, to_json: Callable[[list[Finding]], object]) -> Iterator[None]:
    """If `enabled`, answers a `TarifasError` by printing its findings as JSON and exiting with its status."""
    try:
        yield
    except TarifasError as error:
        if not enabled:
            raise
        show_json(to_json(list(error.findings)))
        sys.exit(exit_status(error))


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Yields a function that shows the current step beside a spinner, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("", spinner="line") as spinner:
        yield lambda step: spinner.update(Text(step))


@contextmanager
def progress_bar(title: str, steps: int) -> Iterator[Callable[[], object]]:
    """Yields a function that advances a bar by one step. The bar shows only if stderr is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(title, total=steps)
        yield lambda: bar.advance(task)


def own_templates(files: list[str]) -> str:
    return f"Usa plantillas propias, que pueden imprimir cualquier cosa: {spanish.listing(files)}."


def keep_fingerprint(subject: str, fingerprint: str) -> str:
    return (
        f"{subject} es:\n\n  {fingerprint}\n\n"
        "Guárdela fuera de esta carpeta, por ejemplo en un correo: es lo que prueba que el mes no se rehízo."
    )
