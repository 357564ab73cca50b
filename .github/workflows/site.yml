# Untried: this has not yet run on GitHub. Set Pages to deploy from Actions before the first push.
name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      NPI_REQUIRE_BROWSER: "1"
      PIP_CONSTRAINT: requirements-lock.txt
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: quarto-dev/quarto-actions/setup@v2
      - run: make .venv-test/ready
      - name: Fetch the third-party data, which the tests never download
        run: >
          .venv-test/bin/python -c
          "from npi_core import datasets; datasets.load('jt1'); datasets.load('CA125')"
      - run: make test
      - run: .venv-test/bin/python .ci/try_wheel.py
      - run: .venv-test/bin/npi build --renderer quarto
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _site

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
