from fxeff.config.simulations import EXPERIMENTS


rule simulate:
    output:
        rates="results/{target}/parts/{part}.csv",
    log:
        "results/_logs/{target}/{part}.log",
    wildcard_constraints:
        target="monte-carlo|size-power",
        part=r"[\w-]+",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        part=lambda w: run_plan.simulations[w.target].parts()[w.part],
        code=lambda w: code(w.target),
    script:
        "../scripts/simulate.py"


rule monte_carlo_tables:
    input:
        parts=lambda w: run_plan.simulation_parts("monte-carlo"),
    output:
        ligeralde="results/monte-carlo/ligeralde.csv",
        cumby_huizinga="results/monte-carlo/cumby_huizinga.csv",
        cumby_huizinga_table_8="results/monte-carlo/cumby_huizinga_table_8.csv",
        own_designs="results/monte-carlo/own_designs.csv",
        tables=directory("results/monte-carlo/tables"),
        figures=directory("results/monte-carlo/figures"),
        page=report("results/monte-carlo/report.html", category="Simulations"),
    log:
        "results/_logs/monte-carlo.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda w: run_plan.config.monte_carlo.model_dump_json(),
        code=[code("report"), code("monte-carlo")],
    script:
        "../scripts/monte_carlo.py"


# One experiment, which can be asked for alone by the name of its file.
rule experiment:
    input:
        lambda w: run_plan.simulation_parts("size-power", w.experiment),
    output:
        "results/size-power/{experiment}.csv",
    log:
        "results/_logs/size-power-{experiment}.log",
    wildcard_constraints:
        experiment=run_plan.one_of(EXPERIMENTS),
    localrule: True
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/experiment.py"


rule size_power_tables:
    input:
        parts=lambda w: run_plan.simulation_parts("size-power"),
        experiments=expand("results/size-power/{experiment}.csv", experiment=EXPERIMENTS),
    output:
        rates="results/size-power/size_power.csv",
        tables=directory("results/size-power/tables"),
        page=report("results/size-power/report.html", category="Simulations"),
    log:
        "results/_logs/size-power.log",
    conda:
        "../envs/fxeff.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda w: run_plan.config.size_power.model_dump_json(),
        code=code("report"),
    script:
        "../scripts/size_power.py"
