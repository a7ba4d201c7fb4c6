from fxeff.pipeline.plan import STUDY_FILES
from fxeff.pipeline.stamps import code, versions
from fxeff.pipeline.start import start

# Reads config.yaml, or what --configfile names in its place, and checks it against the data.
run_plan = start(workflow, config)


include: "workflow/rules/sources.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/simulations.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        run_plan.page_receipt,
        [run_plan.receipt(study) for study in run_plan.config.studies],


rule monte_carlo:
    input:
        "results/monte-carlo/report.html",


rule size_power:
    input:
        "results/size-power/report.html",


onsuccess:
    run_plan.print_summary()
