#!/usr/bin/env bash
# Snakemake runs this in the new environment. The Snakefile has set FXEFF_PACKAGE.
set -euo pipefail
packages=$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
ln -sfn "$FXEFF_PACKAGE" "$packages/fxeff"
