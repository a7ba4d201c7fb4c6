from fxeff.results import FILES


wildcard_constraints:
    study=run_plan.one_of(run_plan.config.studies),


rule estimate:
    input:
        quotes=lambda w: f"results/_sources/{run_plan.source_of(w.study)}/quotes.parquet",
        about=lambda w: f"results/_sources/{run_plan.source_of(w.study)}/source.json",
    output:
        [
            report(f"results/{{study}}/{name}", category="{study}", subcategory="Results")
            for name in FILES
        ],
    log:
        "results/_logs/estimate/{study}.log",
    conda:
        "../envs/fxeff.yaml"
    priority: 1  # the long jobs first, so that no core waits at the end
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        plan=lambda w: run_plan.config.plan(w.study).model_dump_json(),
        code=run_plan.code("estimate"),
    script:
        "../scripts/estimate.py"


rule render:
    input:
        rules.estimate.output,
    output:
        tables=report(
            directory("results/{study}/tables"),
            patterns=["{table}.tex"],
            category="{study}",
            subcategory="Tables",
        ),
        figures=report(
            directory("results/{study}/figures"),
            patterns=["{figure}.pdf"],
            category="{study}",
            subcategory="Figures",
        ),
    log:
        "results/_logs/render/{study}.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        code=run_plan.code("report"),
    script:
        "../scripts/render.py"


rule page:
    input:
        figures=lambda w: [f"results/{name}/figures" for name in run_plan.studies()],
        results=lambda w: [f"results/{s}/{name}" for s in run_plan.studies() for name in FILES],
    output:
        page=report("results/report.html", category="Report"),
        summary=run_plan.summary,
    log:
        "results/_logs/page.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        config=lambda w: run_plan.config_text(),
        versions=lambda w: run_plan.versions,
        code=run_plan.code("report"),
    script:
        "../scripts/page.py"
