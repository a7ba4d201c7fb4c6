from pathlib import Path

from fxeff.files import write_text
from fxeff.pipeline.job import job
from fxeff.report.page import report_page
from fxeff.report.summary import terminal_summary
from fxeff.results import load_results

with job(snakemake.log[0]):
    folders = [Path(figures).parent for figures in snakemake.input.figures]
    studies = {folder: load_results(folder) for folder in folders}
    page = report_page(studies, snakemake.params.config, snakemake.params.versions)
    write_text(Path(snakemake.output.page), page)
    write_text(Path(snakemake.output.summary), terminal_summary(studies, snakemake.output.page))
