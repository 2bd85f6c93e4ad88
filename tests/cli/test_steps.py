"""What each launcher does."""

import subprocess
from datetime import date
from pathlib import Path

import click
import openpyxl
import pytest
from click.testing import CliRunner

from pipeline.cli import desktop, routine, tarifas, welcome
from tests.samples import LPG, MONTH, NETWORK, edited, with_rows
from tests.support import Project, tree, write_csv


class Analyst:
    """At a working folder with an awkward name, on a desktop that only records what it is asked to open."""

    def __init__(self, folder):
        self.folder, self.project, self.opened = folder, Project.at(folder / "data"), []

    def double_click(self, step, *dropped, answers=(), status=0):
        arguments = ["step", step, "--folder", self.folder, *dropped]
        result = CliRunner().invoke(tarifas, list(map(str, arguments)), "".join(f"{a}\n" for a in answers))
        assert result.exit_code == status and "Falla interna" not in result.output, result.output
        return result.output


@pytest.fixture
def analyst(tmp_path, monkeypatch):
    analyst = Analyst(tmp_path.resolve() / "Compañía & Cía 100%")
    analyst.folder.mkdir()
    monkeypatch.setattr(click, "launch", lambda path: analyst.opened.append(Path(path)))
    monkeypatch.setattr(desktop, "IS_WINDOWS", False)
    monkeypatch.setattr(routine, "today_in_bogota", lambda: date(2026, 3, 2))
    monkeypatch.setattr(Path, "home", lambda: tmp_path.resolve())
    return analyst


@pytest.fixture
def windows(analyst, monkeypatch):
    """The programs of Windows that were run, with a scheduler that keeps its tasks."""
    kept = {}

    def system(program, *arguments, given=""):
        if program == "clip":
            kept["clipboard"] = given
        elif arguments[0] == "/Create":
            kept[arguments[2]] = Path(arguments[4]).read_text(encoding="utf-16")
        elif arguments[2] not in kept:
            return subprocess.CompletedProcess(program, 1, "", "")
        elif arguments[0] == "/Delete":
            del kept[arguments[2]]
        return subprocess.CompletedProcess(program, 0, "", "")

    monkeypatch.setattr(desktop, "IS_WINDOWS", True)
    monkeypatch.setattr(desktop, "_system", system)
    return kept


def test_preparing_asks_until_it_understands_and_the_second_time_only_opens_the_workbook(analyst):
    said = analyst.double_click("prepare", answers=["marzo", "", "9", "2"])
    assert "«marzo» no es un mes" in said and "de 1 a 3" in said
    workbook = analyst.project.raw / MONTH / "insumos.xlsx"
    sheets = openpyxl.load_workbook(workbook).sheetnames
    assert "mercados" in sheets and "tanques" not in sheets
    before = tree(analyst.folder)
    analyst.double_click("prepare", answers=[""])
    assert analyst.opened == [workbook] * 2 and tree(analyst.folder) == before


def test_dropped_files_join_the_month_and_never_replace_one(analyst, tmp_path):
    for name in ("mercados", "rangos"):
        write_csv(dropped := tmp_path / f"{name}.csv", NETWORK[name])
        analyst.double_click("prepare", dropped, answers=[""])
    before = tree(analyst.project.raw / MONTH)
    assert before.keys() == {"insumos.xlsx", "mercados.csv", "rangos.csv"}
    write_csv(dropped, "otra,cosa")
    assert "ya existe" in analyst.double_click("prepare", dropped, answers=[""], status=3)
    assert "«&»" in analyst.double_click("prepare", tmp_path / "Gas", status=1)
    assert "no recibe archivos" in analyst.double_click("check", dropped, status=1)
    assert tree(analyst.project.raw / MONTH) == before


@pytest.mark.parametrize(
    ("step", "instead"), [("check", "1 Prep"), ("publish", "1 Prep"), ("close", "3 Publ")]
)
def test_a_step_out_of_turn_names_the_launcher_to_use(analyst, step, instead):
    assert instead in analyst.double_click(step, status=3)


def test_a_month_from_its_first_error_to_its_correction(analyst, windows):
    project = analyst.project.write(MONTH, edited(NETWORK, "mercados", "1200", "x"))
    assert "2 Revisar" in analyst.double_click("publish", status=1)
    analyst.double_click("check", status=1)
    project.write(MONTH, NETWORK)
    analyst.double_click("publish")
    assert analyst.opened == [
        analyst.folder / "hallazgos.html",
        project.out / MONTH / "interno/revision.html",
    ]

    assert "Se canceló" in analyst.double_click("close", status=1)
    assert "No se hizo nada" in analyst.double_click("close", answers=["quizá", ""])
    assert "Cuando salga el aviso" in project.cli("status").stdout
    assert windows == {}
    assert (said := analyst.double_click("close", answers=["Sí"])).count("quedó cerrado") == 1
    assert windows["clipboard"].split()[-1] in said

    project.write(MONTH, edited(NETWORK, "mercados", "1200", "1210"))
    assert "No se hizo nada" in analyst.double_click("publish", answers=["no"])
    analyst.double_click("publish", answers=["s", "-G mal digitado"])
    said = analyst.double_click("more", answers=['explain "sin cerrar', f"tarifas diff {MONTH}", ""])
    assert "comillas" in said and "Motivo de la corrección: -G mal digitado" in said
    analyst.double_click("prepare", answers=[""])
    assert analyst.opened[-1] == project.raw / "2026-04" / "insumos.xlsx"


def test_closing_says_first_that_the_inputs_changed(analyst):
    analyst.project.write(MONTH, NETWORK).run()
    analyst.project.write(MONTH, edited(NETWORK, "mercados", "1200", "1210"))
    assert "cambiaron después" in analyst.double_click("close", answers=["n"])


def test_with_two_open_months_it_asks_which(analyst):
    analyst.project.write("2026-02", NETWORK).write(MONTH, NETWORK)
    assert "Se puede publicar 2026-02" in analyst.double_click("check", answers=["2026-02"])


def test_a_closed_month_that_a_correction_left_stale_is_offered_first(analyst):
    project = analyst.project.write("2026-01", NETWORK).write("2026-02", NETWORK)
    project.run()
    project.cli("close", "2026-02")
    project.write("2026-01", edited(NETWORK, "mercados", "1200", "1210")).run("2026-01")
    project.cli("close", "2026-01")
    project.write(MONTH, NETWORK)
    assert "2026-02 está cerrado" in analyst.double_click("publish", answers=["", "no"])


def test_the_task_is_made_follows_an_upgrade_and_is_removed(analyst, windows, monkeypatch, tmp_path):
    analyst.project.cli("init", "--empty", analyst.folder)
    analyst.double_click("schedule", answers=["no"])
    assert windows == {}
    analyst.double_click("schedule", answers=["sí"])
    monkeypatch.setattr("sys.executable", str(tmp_path / "nueva" / "python.exe"))
    analyst.project.cli("init", "--update", analyst.folder)
    (task,) = windows.values()
    assert str(tmp_path / "nueva" / "pythonw.exe") in task
    analyst.double_click("schedule", answers=["sí"])
    assert windows == {}


def test_a_scheduler_that_refuses_is_quoted(analyst, windows, monkeypatch):
    monkeypatch.setattr(desktop, "_system", lambda *_: subprocess.CompletedProcess("", 1, "", "Denegado"))
    assert "(Denegado)" in analyst.double_click("schedule", answers=["s"], status=3)


def test_the_first_double_click_ends_in_a_notice(analyst, monkeypatch):
    def init_with_a_small_example(installation, with_examples):
        assert with_examples
        Project.at(installation.folder / "data").write(MONTH, NETWORK)

    monkeypatch.setattr(welcome, "init_folder", init_with_a_small_example)
    analyst.double_click("start", answers=[""])
    assert analyst.opened[-1].name == "aviso.pdf" and analyst.opened[-1].read_bytes().startswith(b"%PDF")


def test_the_working_folder_is_made_outside_the_programs_and_found_again(analyst, tmp_path):
    assert "se perderían" in analyst.double_click("start", answers=[2, analyst.folder / "datos"], status=3)
    analyst.double_click("start", answers=[2, '"Mi gas"'])
    assert (tmp_path / "Mi gas" / "2 Revisar.cmd").exists() and not any(analyst.folder.iterdir())
    assert "ya usa este programa" in analyst.double_click("start", tmp_path / "Mi gas")
    assert "no es una carpeta de trabajo" in analyst.double_click("start", answers=[3, "Mi gaz"], status=3)


def test_a_month_may_be_typed_in_words_and_messages_name_launchers(analyst):
    said = analyst.double_click("prepare", answers=["Febrero de 2027", "2"])
    assert (analyst.project.raw / "2027-02" / "insumos.xlsx").exists()
    assert "haga doble clic en «2 Revisar»" in said and "tarifas check" not in said


def test_exporting_asks_what_and_opens_the_folder(analyst):
    analyst.double_click("export", status=3)
    analyst.project.write(MONTH, NETWORK).run()
    analyst.double_click("export", answers=["", "1"])
    assert (analyst.opened[-1] / "redes-uno" / "facturacion.csv").exists()


@pytest.mark.parametrize(
    ("tables", "offered", "other"), [(NETWORK, "SUI", "carteles"), (LPG, "carteles", "SUI")]
)
def test_exporting_offers_only_what_applies_to_the_month(analyst, tables, offered, other):
    analyst.project.write(MONTH, tables).run()
    menu = analyst.double_click("export", answers=["", "2"]).partition("Escriba el número")[0]
    assert offered in menu and other not in menu


def test_checking_sends_to_its_own_page_for_the_findings_that_do_not_fit(analyst):
    strays = (f"Redes Uno,Mercado {number},todos,0,,500," for number in range(60))
    analyst.project.write(MONTH, with_rows(NETWORK, "rangos", *strays))
    said = analyst.double_click("check", status=1)
    assert "La página de hallazgos los muestra todos" in said and said.count("2 Revisar") == 1


def test_publishing_names_the_tables_in_words(analyst):
    said = analyst.project.write(MONTH, NETWORK | LPG).run().stdout
    assert "Índices de precios del GLP: 7 filas" in said and "cu_redes" not in said
