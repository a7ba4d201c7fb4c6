from pathlib import Path

import pandas as pd

from fxeff.config.studies import StudyPlan
from fxeff.files import read_json
from fxeff.pipeline.job import job
from fxeff.results import save_results
from fxeff.study.run import run_study

with job(snakemake.log[0]):
    quotes, about = pd.read_parquet(snakemake.input.quotes), read_json(Path(snakemake.input.about))
    results = run_study(quotes, about, StudyPlan.model_validate_json(snakemake.params.plan))
    save_results(results, Path(snakemake.output[0]).parent)
