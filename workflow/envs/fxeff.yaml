# Read only with --software-deployment-method conda. `make` and pip need no conda.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - .
