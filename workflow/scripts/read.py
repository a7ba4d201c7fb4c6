from pathlib import Path

from fxeff.config.sources import parse_input
from fxeff.pipeline.job import job
from fxeff.pipeline.preflight import read_into

with job(snakemake.log[0]):
    source = parse_input(snakemake.params.source)
    read_into(snakemake.wildcards.source, source, Path(snakemake.output.about).parent)
