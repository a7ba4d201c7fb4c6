import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fxeff
from fxeff.checks.series import check_series
from fxeff.errors import ConfigError, DataError
from fxeff.study.sample import Sample
from tests.support import planned, studied, tidy_quotes

DAILY = pd.bdate_range("2015-01-01", "2018-12-31")
WEEKLY = pd.date_range("2000-01-07", periods=200, freq="7D")
MONTHLY = pd.date_range("1990-01-01", periods=100, freq="MS")


def series_of(quotes, **study):
    reading, plan = planned(quotes, **study)
    return Sample(reading, plan).every_design()[0].series


@pytest.mark.parametrize(("tenor", "steps"), [("28D", 4), ("30D", 5), ("1W", 1), ("3M", 14)])
def test_d_comes_from_the_dates_of_a_realised_spot(tenor, steps):
    quotes = tidy_quotes(WEEKLY, tenor=tenor).assign(realised_spot=lambda q: q.spot * 1.01)
    quotes.loc[7, "realised_spot"] = np.nan
    series = series_of(quotes)
    assert series.steps == steps
    assert_allclose(series.error, np.log(quotes.realised_spot / quotes.forward))


@pytest.mark.parametrize(
    ("dates", "tenor", "later"),
    [
        (WEEKLY, "30D", 4),
        (WEEKLY, "3M", 13),
        (WEEKLY[::4], "8W", 2),
        (MONTHLY, "3M", 3),
        (MONTHLY[::3], "12M", 4),
        (pd.date_range("1990", periods=100, freq="BME"), "1M", 1),
    ],
)
def test_a_later_row_settles_and_a_missing_row_keeps_its_place(dates, tenor, later):
    quotes = tidy_quotes(dates, tenor=tenor)
    series = series_of(quotes.drop(20))
    quotes.loc[20, ["spot", "forward"]] = np.nan
    assert series.steps == later
    assert_allclose(series.error, np.log(quotes.spot.shift(-later) / quotes.forward)[:-later])


def test_a_quote_moved_by_a_holiday_stays_in_its_week():
    quotes = tidy_quotes(WEEKLY, tenor="4W")
    expected = series_of(quotes).error
    quotes.loc[[30, 90], "date"] += pd.to_timedelta([-1, 3], "D")
    assert_allclose(series_of(quotes).error, expected)
    quotes.loc[31, "date"] = quotes.date[30] + pd.Timedelta(days=1)
    with pytest.raises(DataError, match="same period"):
        series_of(quotes)


def test_holidays_are_not_gaps_on_a_daily_grid_but_missing_days_are():
    absent = pd.to_datetime(["2016-12-26", "2017-07-04", "2017-03-15"])
    series = series_of(tidy_quotes(DAILY.drop(absent)))
    gaps = series.grid.periods[np.isnan(series.grid.days)].astype("datetime64[D]")
    assert gaps.astype(str).tolist() == ["2017-03-15"]
    # No other quote has the value dates of 15 March and 4 July.
    assert "nearest within 3 business days: 2" in check_series(series)[-1].message


def test_sampling_picks_trade_dates_and_still_settles_by_value_date():
    quotes = tidy_quotes(DAILY)
    daily = series_of(quotes)
    errors = pd.Series(daily.error, daily.dates)
    weekly, monthly = series_of(quotes, weekday="Tue"), series_of(quotes, sampling="monthly")
    assert set(weekly.dates.day_of_week) == {1} and weekly.steps == 5
    assert monthly.dates.equals(pd.date_range("2015", periods=len(monthly.dates), freq="BME"))
    for series in (weekly, monthly):
        assert_allclose(series.error, errors[series.dates])
    assert series_of(quotes, sampling="monthly", pairing="next-sample").steps == 1


def test_a_window_bounds_trade_dates_but_not_settlement():
    quotes = tidy_quotes(WEEKLY, tenor="4W")
    series = series_of(quotes, start=WEEKLY[10].date(), end=WEEKLY[99].date())
    assert_allclose(series.error, series_of(quotes).error[10:100])


@pytest.mark.parametrize("seed", range(40))
def test_no_regressor_is_known_later_than_its_trade_date(seed):
    rng = np.random.default_rng(seed)
    currencies = rng.choice(["GBP", "JPY", "CAD", "EUR", "ILS", "HKD", "XXX"], 2, replace=False)
    tenor = str(rng.choice(["1W", "2W", "30D", "1M", "3M", "6M", "1Y"]))
    frames = []
    for currency in currencies:
        days = pd.date_range("2012-01-01", "2017-12-31", freq=rng.choice(["B", "B", "D"]))
        quotes = tidy_quotes(days, f"USD{currency}", tenor, seed)
        hole = rng.integers(len(days))
        kept = rng.random(len(days)) > rng.choice([0, 0.02, 0.3])
        kept[hole : hole + rng.integers(40)] = False
        quotes.loc[rng.random(len(days)) < 0.02, "forward"] = np.nan
        frames.append(quotes[kept].assign(realised_spot=lambda q: q.spot * 1.01))
    study = [{}, {"weekday": rng.choice(["mon", "wed", "fri"])}, {"sampling": "monthly"}][seed % 3]
    pairings = ["value-date", "realised"] + ["next-sample"] * ("W" not in tenor)
    study |= {"pairing": str(rng.choice(pairings)), "specifications": ["R3", "R4", "cross"]}
    reading, plan = planned(pd.concat(frames), currencies=currencies.tolist(), **study)
    for design in Sample(reading, plan).every_design():
        series = design.series
        traded = series.grid.days[series.rows]
        # Feeding known dates through the design in place of errors gives each regressor's own.
        known = design.regressors({c: s.known[s.rows] for c, s in design.used.items()})[1:]
        used = design.complete(design.rows())
        assert (known[:, used] <= traded[used]).all() and not design.looks_ahead
        own, d = series.known[series.rows], series.steps
        assert not (own[:-d] > traded[d:]).any() and not (own <= traded).any()
        assert_allclose(series.pieces.values.sum(axis=1), np.nan_to_num(series.error), atol=1e-12)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"currencies": "CHF"}, "currencies: .* no forwards for CHF .* choices are: GBP"),
        ({"horizons": "3M"}, "horizons: GBPUSD has no 3M forwards. The choices are: 1M"),
        ({"end": "2000-01-28"}, "horizons: 1M is longer than the sample"),
        ({"start": "2030-01-01"}, "start and end .* leave no rows.* 2000-01-07"),
        ({"sampling": "daily"}, "sampling: .* choices are: weekly, monthly"),
        ({"weekday": "monday"}, "weekday: .* fridays only"),
        ({"pairing": "value-date"}, "pairing: .* choices are: next-sample"),
        ({"conventions": {"numeraire": "EUR"}}, "currencies: .* pairs are GBPUSD; set numeraire"),
    ],
)
def test_what_the_data_lacks_is_named_with_the_choices(study, message):
    with pytest.raises(ConfigError, match=f"studies.x.*{message}"):
        series_of(tidy_quotes(WEEKLY), **study)


def scaled(quotes, rows, factor, columns=("spot", "forward")):
    quotes.loc[rows, list(columns)] *= factor
    return quotes


@pytest.mark.parametrize(
    ("check", "spoil", "message"),
    [
        ("spike", lambda q: scaled(q, 100, 1.2), "line 102"),
        ("spike", lambda q: scaled(q, 100, 10, ["spot"]), "line 102"),
        ("spike", lambda q: scaled(q, 100, 1.01, ["forward"]), "line 102"),
        ("redenomination", lambda q: scaled(q, slice(100, None), 1e-3), "line 102"),
        ("stale", lambda q: scaled(q, slice(90, 99), np.nan).ffill(), "11 rows"),
        ("long gap", lambda q: q.drop(range(100, 130)), "gap of 43 days"),
        ("peg", lambda q: tidy_quotes(DAILY, volatility=0.005), "looks pegged"),
        ("out of step", lambda q: q.assign(forward=q.forward.shift(1)), "shift_rows: -1"),
        ("out of step", lambda q: q.assign(forward=q.forward.shift(-1)), "shift_rows: 1"),
        (
            "weekend",
            lambda q: tidy_quotes(pd.date_range("2015", "2016")),
            "104 quotes fall on a Sat",
        ),
        ("sparse", lambda q: q[(q.date.dt.day_of_week == 4) | (q.index > 600)], "change frequency"),
        ("large premium", lambda q: q.assign(forward=q.forward * 1.1), "scale of the points"),
    ],
)
def test_doubtful_data_is_warned_about_and_left_as_it_is(check, spoil, message):
    quotes = spoil(tidy_quotes(DAILY))
    series = series_of(quotes)
    (finding,) = (f for f in check_series(series) if f.warning and f.check != "score limit")
    assert finding.check == check and message in finding.message
    assert_allclose(np.exp(series.forward[~np.isnan(series.forward)]), quotes.forward.dropna())


def with_realised(quotes, dates):
    return quotes.assign(realised_spot=quotes.set_index("date").spot.reindex(dates).to_numpy())


def test_a_realised_spot_quoted_on_the_delivery_date_is_warned_about():
    # That quote comes two business days after the one that settles the contract.
    quotes = with_realised(
        tidy_quotes(DAILY), fxeff.value_dates("GBPUSD", DAILY, "1M").delivery_date
    )
    tables = studied(quotes, specifications=["R4"]).tables
    (message,) = tables["checks"].query("warning").message
    assert "line 2 onwards" in message and "look ahead" in message and "value-date" in message
    assert "wrong date" in tables["verdicts"].caution[0]
    assert not any(f.warning for f in check_series(series_of(quotes, pairing="value-date")))


@pytest.mark.parametrize(
    ("later", "message"),
    [(13, "91 days after .* look ahead"), (1, "7 days after .* before delivery"), (0, " 0 days")],
)
def test_a_realised_spot_of_another_horizon_is_warned_about(later, message):
    quotes = tidy_quotes(WEEKLY, tenor="30D")
    quotes["realised_spot"] = 0.9995 * quotes.spot.shift(-later)  # a bid, so never equal
    (finding,) = (f for f in check_series(series_of(quotes)) if f.check == "realised spot")
    assert finding.warning and re.search(message, finding.message)


@pytest.mark.parametrize(
    ("dates", "tenor"),
    [(DAILY, "1W"), (DAILY, "1M"), (DAILY, "1Y"), (WEEKLY, "30D"), (MONTHLY, "3M")],
)
def test_the_spot_that_settles_a_forward_passes_as_its_realised_spot(dates, tenor):
    quotes = tidy_quotes(dates, tenor=tenor)
    series = series_of(quotes)
    realised = pd.Series(np.exp(series.realised), pd.to_datetime(series.grid.days, unit="D"))
    quotes["realised_spot"] = realised.dropna().reindex(dates).to_numpy()
    assert not any(finding.warning for finding in check_series(series_of(quotes)))


def test_forwards_after_the_realised_spots_stop_are_counted():
    quotes = tidy_quotes(WEEKLY, tenor="4W").assign(realised_spot=lambda q: q.spot.shift(-4)[:50])
    (finding,) = check_series(series_of(quotes))
    assert finding.warning and "left out: 146" in finding.message and "pairing" in finding.message


def test_a_later_row_far_from_delivery_is_warned_about():
    (finding,) = check_series(series_of(tidy_quotes(MONTHLY, tenor="6W")))
    assert finding.warning and "30 days, for a contract of 42" in finding.message


@pytest.mark.parametrize("dates", [DAILY, WEEKLY, MONTHLY])
def test_clean_data_gives_no_warning(dates):
    assert not any(finding.warning for finding in check_series(series_of(tidy_quotes(dates))))
