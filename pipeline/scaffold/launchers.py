"""Makes the .cmd files that the analyst double-clicks. Each only calls `tarifas step`."""

from pipeline.scaffold.installation import MODULE, Installation

LAUNCHERS = {
    "prepare": "1 Preparar el mes",
    "check": "2 Revisar",
    "publish": "3 Publicar",
    "close": "4 Cerrar el mes",
    "export": "5 Exportar",
    "schedule": "Programar",
    "more": "Otras órdenes",
}
# cmd reads by lines, so those after `chcp` are UTF-8. A path could close a bracket, so none is used.
# Explorer does not quote a dropped file for its `&`, and `exit` keeps cmd from running the rest of the name.
_SCRIPT = """\
@echo off
setlocal DisableDelayedExpansion
chcp 65001 <nul >nul
title {title}
if exist {python} {python} {module} step {step} --folder "%~dp0." {options}%*
if not exist {python} echo El programa ya no está donde estaba. Abra «Empezar» en su carpeta y elija la \
opción 3, o ejecute aquí: tarifas init --update
pause
exit %errorlevel%
"""


def _quoted(word: object) -> str:
    return '"' + str(word).replace("%", "%%") + '"'


def launchers(installation: Installation) -> dict[str, bytes]:
    shared = {
        "python": _quoted(installation.python),
        "module": " ".join(MODULE),
        "options": "".join(f"{_quoted(word)} " for word in installation.options),
    }
    return {
        f"{title}.cmd": _SCRIPT.format(title=title, step=step, **shared).replace("\n", "\r\n").encode()
        for step, title in LAUNCHERS.items()
    }
