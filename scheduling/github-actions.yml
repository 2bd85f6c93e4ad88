# Guárdelo como .github/workflows/tarifas.yml en un repositorio PRIVADO que tenga la carpeta de trabajo: sus
# insumos son confidenciales. En la variable TARIFAS_SOURCE del repositorio, ponga de dónde instala pip el programa.
name: Tarifas

on:
  schedule:
    - cron: "0 13,21 1-15 * *" # 08:00 and 16:00 in Bogota
  workflow_dispatch:

concurrency: tarifas

permissions:
  contents: write

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: pip install "$SOURCE"
        env:
          SOURCE: ${{ vars.TARIFAS_SOURCE }}
      - name: Publish the month, or wait for its inputs
        run: |
          if git check-ignore --no-index data/raw/2000-01/insumos.xlsx data/raw/2000-01/compras.csv; then
            echo "::warning::Un .gitignore excluye insumos de data/raw. Súbalos con git add --force."
          fi
          # An earlier attempt's result must not speak for one that crashes.
          rm -f data/out/registro/ultima.json data/out/registro/ultima.txt
          tarifas run --due ||
            { [ $? = 3 ] && jq -e '.findings | map(.code) == ["NO_INPUTS"]' data/out/registro/ultima.json; }
      - name: Report, and keep the month, since the next one starts from it
        if: always()
        run: |
          summary=$(cat data/out/registro/ultima.txt || echo "La ejecución falló sin dejar su resultado.")
          printf '```\n%s\n```\n' "$summary" >> "$GITHUB_STEP_SUMMARY"
          echo '* -text' > data/.gitattributes
          # Forced, so that no .gitignore drops the month or part of it.
          git add --force -- data ':!data/out/.bloqueo' ':!data/out/.trabajo/nuevo*'
          git diff --cached --quiet ||
            git -c user.name=tarifas -c user.email=tarifas@users.noreply.github.com commit -m "Run the tariffs"
          git push
