"""The Snakefile's first step."""

import os
import shutil
import sys
from pathlib import Path
from typing import Any

from fxeff.config.load import load_config
from fxeff.errors import FxeffError
from fxeff.pipeline.plan import RunPlan
from fxeff.pipeline.preflight import preflight


def _clear_dead_locks() -> None:
    """A killed Snakemake leaves its lock behind. Remove it, unless that run is still alive.

    Every run holds a shared lock on one file, which the system releases however the run ends.
    """
    if sys.platform == "win32":
        return
    import fcntl

    alive = os.open(Path(RunPlan.records).with_name("running"), os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(".snakemake/locks", ignore_errors=True)
    except BlockingIOError:
        pass
    except OSError:
        return  # a file system without locks, where `snakemake --unlock` does it by hand
    fcntl.flock(alive, fcntl.LOCK_SH)


def _prepare(plan: RunPlan) -> None:
    records = Path(plan.records)
    records.parent.mkdir(parents=True, exist_ok=True)
    if not records.exists():
        records.write_text(os.urandom(8).hex())
    _clear_dead_locks()
    preflight(plan)


def start(workflow: Any) -> RunPlan:
    """Load and check the config, or end the run with one message and no traceback."""
    paths = [Path(path) for path in workflow.overwrite_configfiles or ["config.yaml"]]
    try:
        plan = RunPlan(load_config(paths, workflow.config_settings.config))
        if workflow.is_main_process:
            _prepare(plan)
    except FxeffError as error:
        sys.exit(str(error))
    return plan
