"""The frame around every workflow script."""

import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fxeff.errors import FxeffError


@contextmanager
def job(log: str) -> Iterator[None]:
    """Log the outcome. Bad input ends the job with its message alone; a bug keeps its traceback."""
    started = time.monotonic()
    try:
        yield
    except FxeffError as error:
        Path(log).write_text(f"{error}\n", encoding="utf-8")
        sys.exit(f"\n{error}\n")
    except Exception:
        Path(log).write_text(traceback.format_exc(), encoding="utf-8")
        raise
    threads = os.environ.get("OPENBLAS_NUM_THREADS", "all")  # Snakemake sets it from `threads`
    outcome = f"Finished in {time.monotonic() - started:.1f} s. BLAS threads: {threads}.\n"
    Path(log).write_text(outcome, encoding="utf-8")
