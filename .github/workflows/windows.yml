name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON_VERSION: "3.13.7"

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - run: python -m pip install -c constraints.txt -e ".[dev]"
      - run: python -m pytest -n auto

  zip:
    runs-on: windows-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - name: Build
        run: |
          python -m pip install -c constraints.txt click packaging
          curl --fail --location --output "$RUNNER_TEMP/embeddable.zip" \
            "https://www.python.org/ftp/python/$PYTHON_VERSION/python-$PYTHON_VERSION-embed-amd64.zip"
          python -m windows "$RUNNER_TEMP/embeddable.zip"
      - name: Use it as an analyst would, from awkward paths
        run: python -m windows.trial dist/*.zip
      - uses: actions/upload-artifact@v4
        with:
          name: tarifas-windows-x64
          path: dist/*.zip
          compression-level: 0
          if-no-files-found: error
