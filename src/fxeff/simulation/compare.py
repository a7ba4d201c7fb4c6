"""Simulated rejection rates beside the printed ones."""

import numpy as np
import pandas as pd

from fxeff.config.simulations import Ligeralde
from fxeff.published import printed


def _beside(ours: pd.DataFrame, theirs: pd.DataFrame, their_draws: int) -> pd.DataFrame:
    """Add `published`, `z` (the gap in standard errors of both simulations) and `agrees`."""
    keys = [column for column in theirs.columns if column != "percent"]
    both = ours.merge(theirs.rename(columns={"percent": "published"}), "left", keys)
    total = both.draws + their_draws
    pooled = ((both.percent * both.draws + both.published * their_draws) / total).clip(0.2, 99.8)
    z = (both.percent - both.published) / np.sqrt(
        pooled * (100 - pooled) * (1 / both.draws + 1 / their_draws)
    )
    both.insert(both.columns.get_loc("percent") + 1, "published", both.pop("published"))
    return both.assign(z=z, agrees=(z.abs() <= 3).astype("boolean").mask(z.isna()))


def _ligeralde(ours: pd.DataFrame) -> pd.DataFrame:
    """A cell has a printed rate only if its coefficients are the thesis's."""
    designs = pd.DataFrame(
        {"k": len(c.actual), "coefficients": str(c.actual), "false_null": str(c.false_null)}
        for c in Ligeralde().coefficients
    )
    return _beside(ours, printed("ligeralde_monte_carlo").merge(designs), 500)


def _cumby_huizinga(ours: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rejection rates of the paper's models, its Table 8, and our own designs, by file name."""
    own = ours.table.isna()
    paper = ours[~own].astype({"table": int, "model": int}).sort_values("table", kind="stable")
    return {
        "cumby_huizinga": _beside(
            paper[paper.table != 8], printed("cumby_huizinga_monte_carlo"), 5000
        ),
        "cumby_huizinga_table_8": _beside(
            paper[paper.table == 8], printed("cumby_huizinga_table_8"), 5000
        ),
        "own_designs": ours[own].drop(columns="table"),
    }


def compare(parts: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The result tables by file name, from the simulated rates by kind of job."""
    return {"ligeralde": _ligeralde(parts["ligeralde"]), **_cumby_huizinga(parts["cumby"])}
