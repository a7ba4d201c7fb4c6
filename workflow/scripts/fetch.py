from fxeff.config.load import source_from_json
from fxeff.pipeline.job import job
from fxeff.sources.downloads import downloads
from fxeff.sources.fetch import fetch

with job(snakemake.log[0]):
    name, key = snakemake.wildcards.download.split("/")
    source = source_from_json(snakemake.params.source)
    fetch(next(download for download in downloads(name, source) if download.key == key), source)
