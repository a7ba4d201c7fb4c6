"""The shipped studies against tests/data/default_studies.csv, from a literal implementation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fxeff
from tests.support import ROOT, shared

pytestmark = pytest.mark.xdist_group("shipped")
# The euro has left the shipped config; tests/release checks its rows.
REFERENCE = pd.read_csv(ROOT / "tests/data/default_studies.csv").query("currency != 'EUR'")
KEY = ["currency", "horizon", "specification"]
TESTS = ["wald_homoskedastic", "wald_heteroskedastic", "white_type", "wald_gated"]
TESTS += ["cumby_huizinga", "breusch_godfrey", "score"]


def result(shipped, study, name):
    return pd.read_csv(shipped[0] / "results" / study / f"{name}.csv")


@pytest.mark.parametrize("study", REFERENCE.study.unique())
def test_statistics_coefficients_and_standard_errors(shipped, study):
    expected = REFERENCE[REFERENCE.study == study].set_index(KEY)
    tests = result(shipped, study, "tests")
    statistics = tests.pivot(index=KEY, columns="test", values="statistic")
    assert_allclose(statistics.loc[expected.index, TESTS], expected[TESTS], rtol=1e-7)
    sizes = tests.groupby(KEY)[["n", "overlap"]].first()
    assert sizes.loc[expected.index].equals(expected[["n", "overlap"]])
    assert tests.note[tests.statistic.isna()].notna().all()
    coefficients = result(shipped, study, "coefficients").groupby(KEY)
    for key, row in expected.iterrows():
        ours = coefficients.get_group(key)[["estimate", "std_error"]].to_numpy().ravel()
        assert_allclose(ours, row["b0":].dropna().astype(float), rtol=1e-7)


def test_the_thesis_centring():
    quotes = pd.read_csv(ROOT / "data/bekaert_hodrick_weekly.csv").query("pair == 'USDDEM'")
    y = np.log(quotes.forward / quotes.realised_spot)
    fit = fxeff.ols(y, np.column_stack([np.ones(len(y)), y.shift(5), y.shift(6)]), overlap=4)
    expected = REFERENCE.set_index(["study", *KEY]).white_type_thesis_centring
    assert_allclose(
        fxeff.white_type(fit, "thesis").statistic, expected["weekly", "DEM", "30D", "R4"]
    )


@pytest.mark.parametrize("study", ["thesis-timing", "thesis-subsample"])
def test_every_table_and_row_of_a_thesis_study_says_that_it_looks_ahead(shipped, study):
    folder = shipped[0] / "results" / study
    for path in [*folder.glob("*.csv"), *folder.glob("tables/*.csv")]:
        rows = path.read_text("utf-8").splitlines()[1:]
        assert path.name == "checks.csv" or all("looks ahead" in row for row in rows), path
    assert all("looks ahead" in path.read_text("utf-8") for path in folder.glob("tables/[!.]*"))
    assert set(result(shipped, study, "verdicts").verdict) == {"no verdict"}


def test_calibration_exposes_the_look_ahead(shipped):
    def gated(study):
        rows = result(shipped, study, "calibration")
        return rows.query("test == 'wald_gated' and specification == 'R4' and currency != 'JPY'")

    assert gated("weekly").false_rejection_rate_5_percent.between(0.05, 0.12).all()
    assert (gated("thesis-timing").false_rejection_rate_5_percent > 0.95).all()
    assert_allclose(gated("thesis-timing").simulated_p_value, [0.08, 0.13], atol=0.04)


@pytest.mark.parametrize(
    ("kind", "file", "tenors"),
    [
        ("bank-of-england", "boe_gbpusd", "1M 3M 6M 12M"),
        ("bank-of-canada", "boc_legacy_noon_rates", "3M 6M"),
        ("hkma", "hkma_usdhkd_reshaped", "1W 1M 3M 6M 9M 12M"),
    ],
)
def test_the_three_real_daily_histories_at_every_tenor(kind, file, tenors):
    source = {"kind": kind, "path": str(shared(f"responses/{file}.csv"))}
    study = {"specifications": ["R2", "premium"], "verdict_draws": 19}
    results = fxeff.analyse(source, horizons=tenors.split(), **study)
    assert results.tables["verdicts"].p_value.count() == len(tenors.split())
    assert ("USDHKD looks pegged" in repr(results)) == (kind == "hkma")
    if kind == "bank-of-england":
        query = "horizon == '3M' and specification == 'premium'"
        assert -1.5 < results.tables["coefficients"].query(query).estimate.iloc[1] < -1.1
        assert results.tables["tests"].query(query).n.min() > 3100
