# Only a download that is not stored yet has a rule. Snakemake deletes a job's output before it
# runs the job, so a rule for a stored one could lose good data; `fxeff refresh` replaces those.
if run_plan.missing_downloads:

    rule fetch:
        output:
            record="data/raw/{download}.json",
        log:
            "results/_logs/fetch/{download}.log",
        wildcard_constraints:
            download=run_plan.one_of(run_plan.missing_downloads),
        localrule: True
        conda:
            "../envs/fxeff.yaml"
        threads: 1
        resources:
            mem_mb=2000,
            runtime=60,
        params:
            source=lambda w: run_plan.source_json(w.download.split("/")[0]),
        script:
            "../scripts/fetch.py"


rule quotes:
    input:
        files=lambda w: run_plan.source_files(w.source),
        records=run_plan.records,
    output:
        quotes="results/_sources/{source}/quotes.parquet",
        about="results/_sources/{source}/source.json",
    log:
        "results/_logs/quotes/{source}.log",
    wildcard_constraints:
        source=run_plan.one_of(run_plan.sources),
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=lambda w: run_plan.reading_memory(w.source),
        runtime=30,
    params:
        source=lambda w: run_plan.source_json(w.source),
        content=lambda w: run_plan.content(w.source),
        code=run_plan.code("quotes"),
    script:
        "../scripts/quotes.py"
