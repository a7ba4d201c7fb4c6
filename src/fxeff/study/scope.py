"""What `all` stands for in a study, once its source has been read. Needs no NumPy."""

from typing import Any

from fxeff.config.studies import StudyPlan
from fxeff.errors import ConfigError, listing
from fxeff.tenor import Tenor


def resolved(plan: StudyPlan, source: dict[str, Any]) -> StudyPlan:
    """The plan with its currencies and horizons spelled out."""
    study, pairs = plan.study, {series["pair"] for series in source["coverage"]}
    pairs |= {found["currency"] for found in source["findings"] if found["gravity"] == "refusal"}
    quoted = [p.replace(plan.numeraire, "", 1) for p in pairs if plan.numeraire in (p[:3], p[3:])]
    currencies = study.currencies or sorted(set(quoted))
    if not currencies:
        raise ConfigError(
            f"studies.{plan.name}.currencies: the source {study.source} has nothing against "
            f"{plan.numeraire}. Its pairs are {listing(sorted(pairs))}; set numeraire to one of "
            "theirs."
        )
    own = [s for s in source["coverage"] if {s["pair"][:3], s["pair"][3:]} & set(currencies)]
    tenors = {series["tenor"] for series in own or source["coverage"]}
    horizons = study.horizons or sorted(tenors, key=lambda tenor: Tenor.parse(tenor).mean_days)
    study = study.model_copy(update={"currencies": currencies, "horizons": horizons})
    return plan.model_copy(update={"study": study})
