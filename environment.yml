# In a clone:  conda env create -f environment.yml && conda activate relkit-book
name: relkit-book
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.16
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[book]
