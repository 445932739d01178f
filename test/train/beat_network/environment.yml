name: steadybeat-train
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12.15
  - pytorch-cpu=2.13.0
  - numpy=2.5.4
  - scipy=1.18.1
  - ruff=0.16.9
  - mypy=1.20.0
