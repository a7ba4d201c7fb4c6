from pathlib import Path

from fxeff.config.load import source_from_json
from fxeff.files import atomic, write_json
from fxeff.pipeline.job import job
from fxeff.sources.read import read_source

with job(snakemake.log[0]):
    reading = read_source(snakemake.wildcards.source, source_from_json(snakemake.params.source))
    with atomic(Path(snakemake.output.quotes)) as scratch:
        reading.quotes.to_parquet(scratch)
    write_json(Path(snakemake.output.about), reading.about)
