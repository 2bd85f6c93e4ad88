"""A company's template, copied from the first release, works beside today's others."""

import pytest

from tests.documents import text_of
from tests.publish.released import released_names, released_template
from tests.samples import BOTH, MONTH

MONTH_WITH_ALL = BOTH | {
    "opcion_tarifaria": "empresa,mercado,tipo_usuario,cuva\nRedes Uno,Centro,no residencial,1850.5",
    "otros_cargos": "empresa,concepto,valor\nRedes Uno,Reconexión,45100",
}
FIGURES = {
    "gas-uno": "2.075,44 130,75 1.500,50 4.941,25 88.943 211.779 82.920 84.711 4.006,44 90.120 84.720",
    "redes-uno": "1.200 247,50 2.000,00 1.950,25 1.900,00 150,00 3.000 3.600 3.267 990 1.210 1.850,50 45.100",
}


@pytest.mark.parametrize("name", released_names())
def test_a_released_template_shows_every_tariff(project, name):
    project.write(MONTH, MONTH_WITH_ALL)
    released_template(project, MONTH, name)
    is_pdf = name.endswith(".typ")
    project.run(formats="pdf" if is_pdf else "html")
    for folder, figures in FIGURES.items():
        for document in ("aviso.pdf", "prensa.pdf") if is_pdf else ("index.html",):
            words = text_of(project.out / MONTH / "publico" / folder / document).split()
            assert set(figures.split()) <= {word.rstrip(".;") for word in words}, document
