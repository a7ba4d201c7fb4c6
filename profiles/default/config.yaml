# Snakemake reads this on every run. After a killed run, its unfinished jobs start again.
rerun-incomplete: true
