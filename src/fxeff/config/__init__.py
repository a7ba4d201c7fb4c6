"""The validated config. Imports no numerical library, because every Snakemake call loads it."""
