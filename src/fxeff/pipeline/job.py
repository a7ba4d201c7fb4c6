"""The frame around every workflow script."""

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
    Path(log).write_text(f"Finished in {time.monotonic() - started:.1f} s.\n", encoding="utf-8")
