from fxeff.pipeline.start import start

# Reads config.yaml, or what --configfile names in its place, and checks it against the data.
run_plan = start(workflow)


include: "workflow/rules/sources.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/simulations.smk"


rule all:
    default_target: True
    input:
        "results/report.html",


rule monte_carlo:
    input:
        "results/monte-carlo/report.html",


rule size_power:
    input:
        "results/size-power/report.html",


onsuccess:
    run_plan.print_summary()
