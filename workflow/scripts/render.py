from pathlib import Path

from fxeff.pipeline.job import job
from fxeff.report.figures import save_study_figures
from fxeff.report.formats import save_tables
from fxeff.report.study_tables import study_tables
from fxeff.results import load_results

with job(snakemake.log[0]):
    results = load_results(Path(snakemake.input[0]).parent)
    tables = [table for group in study_tables(results).values() for table in group]
    save_tables(tables, Path(snakemake.output.tables))
    save_study_figures(results, Path(snakemake.output.figures))
