"""What `calculo.xlsx`, `diff` and the page of `explain` call this regime's tables and figures."""

from pipeline.tariffs.lpg1998.outputs import CONCEPTS

TITLES = {name: f"{title} ({unit})" for name, (title, unit) in CONCEPTS.items()} | {
    "glp_1998": "Precios y márgenes de 1998",
    "n_pleno": "Margen pleno del mayorista ($/galón)",
    "capacidad_minima": "Capacidad mínima (galones)",
    "paridad": "Precio de paridad (USD/barril)",
    "flete_fob": "Flete de las importaciones FOB (USD/barril)",
}
