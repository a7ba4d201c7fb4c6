"""What a killed Snakemake leaves behind: its lock, and its jobs.

Both rest on file locks, which the system releases however a process ends.
"""

import os
import shutil
import sys
import tempfile
import threading
from pathlib import Path

_LIFELINE = "FXEFF_LIFELINE"


def hold_locks(folder: Path) -> None:
    """Clear a dead run's lock, and hold the lifeline that this run's local jobs watch."""
    if sys.platform == "win32":
        return
    import atexit
    import fcntl

    lifeline, name = tempfile.mkstemp(prefix="fxeff-")
    fcntl.flock(lifeline, fcntl.LOCK_EX)
    atexit.register(Path(name).unlink, missing_ok=True)
    os.environ[_LIFELINE] = name

    running = os.open(folder / "running", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(running, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(".snakemake/locks", ignore_errors=True)
    except BlockingIOError:
        pass
    except OSError:
        return  # a file system without locks, where `snakemake --unlock` does it by hand
    fcntl.flock(running, fcntl.LOCK_SH)


def drop_lifeline() -> None:
    """A cluster's job may inherit the variable, but it is the scheduler's to end."""
    os.environ.pop(_LIFELINE, None)


def end_with_snakemake() -> None:
    """End this job at once when the Snakemake that started it is gone."""
    if sys.platform == "win32" or not Path(name := os.environ.get(_LIFELINE, "")).is_file():
        return
    import fcntl

    def watch(lifeline: int) -> None:
        fcntl.flock(lifeline, fcntl.LOCK_SH)
        os._exit(1)

    threading.Thread(target=watch, args=[os.open(name, os.O_RDONLY)], daemon=True).start()
