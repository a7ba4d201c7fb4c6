wildcard_constraints:
    study=run_plan.one_of(run_plan.config.studies),
    stamp="[0-9a-f]+",


# A share of a study's series. There are as many shares as it takes to fill the cores.
rule estimate:
    input:
        lambda w: run_plan.readings(w.study),
    output:
        directory(".snakemake/fxeff/studies/{study}/{stamp}/estimate-{part}-of-{parts}"),
    log:
        ".snakemake/fxeff/studies/{study}/{stamp}/logs/estimate-{part}-of-{parts}.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    priority: 1  # the long jobs first, so that no core waits at the end
    resources:
        mem_mb=4000,
        runtime=lambda w: run_plan.minutes(w.study, int(w.parts)),
    params:
        plan=lambda w: run_plan.plan_json(w.study),
    script:
        "../scripts/estimate.py"


rule collect:
    input:
        parts=lambda w: run_plan.estimates(w.study),
        readings=lambda w: run_plan.readings(w.study),
    output:
        directory(".snakemake/fxeff/studies/{study}/{stamp}/results"),
    log:
        ".snakemake/fxeff/studies/{study}/{stamp}/logs/collect.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        plan=lambda w: run_plan.plan_json(w.study),
    script:
        "../scripts/collect.py"


rule render:
    input:
        ".snakemake/fxeff/studies/{study}/{stamp}/results",
    output:
        report(
            directory(".snakemake/fxeff/studies/{study}/{stamp}/render-{part}-of-{parts}"),
            patterns=["tables/{name}.tex", "figures/{name}.pdf"],
            category="{study}",
            subcategory="Tables and figures",
        ),
    log:
        ".snakemake/fxeff/studies/{study}/{stamp}/logs/render-{part}-of-{parts}.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        code=code("report"),
    script:
        "../scripts/render.py"


rule publish:
    input:
        lambda w: run_plan.collected(w.study),
        lambda w: run_plan.parts(w.study, "render"),
    output:
        [
            report(f"results/{{study}}/{name}", category="{study}", subcategory="Results")
            for name in STUDY_FILES
        ],
        receipt=run_plan.receipt("{study}"),
    log:
        "results/_logs/publish/{study}.log",
    localrule: True
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    script:
        "../scripts/publish.py"


rule page:
    input:
        results=lambda w: [run_plan.collected(s) for s in run_plan.studies()],
        rendered=lambda w: [p for s in run_plan.studies() for p in run_plan.parts(s, "render")],
        readings=lambda w: [run_plan.reading(s) for s in run_plan.sources],
        published=lambda w: [run_plan.receipt(study) for study in run_plan.studies()],
    output:
        page=report("results/report.html", category="Report"),
        summary=run_plan.summary,
        receipt=run_plan.page_receipt,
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
        versions=versions(),
        code=code("report"),
    script:
        "../scripts/page.py"
