name: npi-ordering
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - charset-normalizer>=3.3
  - click>=8.2
  - ipykernel>=6.29
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - narwhals>=2.0
  - nbformat>=5.10
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - platformdirs>=4.2
  - pyyaml>=6.0.1
  - quarto
  - requests>=2.32
  - scipy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - -e . # also brings the file readers, Typst and the built-in renderer's pandoc
