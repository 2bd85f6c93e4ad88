"""What `calculo.xlsx`, `diff` and the page of `explain` call this regime's tables and figures."""

TITLES = {
    "cu_glp": "Precios del GLP",
    "costos_planta": "Costos por planta",
    "g": "Costo de compra G ($/kg)",
    "t": "Transporte por ducto T ($/kg)",
    "n": "Margen mayorista N ($/kg)",
    "z": "Margen de seguridad Z ($/kg)",
    "d": "Distribución D ($/kg)",
    "c": "Comercialización minorista C ($/kg)",
    "cu": "Costo unitario CU ($/kg)",
    "costo_gas": "Costo reconocido del gas ($)",
    "costo_ducto": "Costo reconocido del transporte ($)",
    "tk": "Transporte reconocido ($/kg)",
    "cargo_tramo": "Cargo del tramo ($/kg)",
    "cargo_ruta": "Cargo de la ruta ($/kg)",
}
