import json
from pathlib import Path

from fxeff.config.sources import parse_source
from fxeff.pipeline.job import job
from fxeff.pipeline.preflight import read_into

with job(snakemake.log[0]):
    source = parse_source(json.loads(snakemake.params.source))
    read_into(snakemake.wildcards.source, source, Path(snakemake.output.about).parent)
