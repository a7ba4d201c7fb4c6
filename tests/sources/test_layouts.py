"""Each recipe in docs/data.md, run on a file of that layout with its traps."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlwt
import yaml
from numpy.testing import assert_allclose

from fxeff.cli import main
from fxeff.errors import DataError
from tests.support import ROOT, read, tidy_quotes

RECIPES = {
    name: block
    for text in re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/data.md").read_text("utf-8"), re.S)
    for name, block in yaml.safe_load(text).items()
}
DATES = pd.bdate_range("1998-10-01", periods=130)
AUD, JPY, DEM, EUR = (
    tidy_quotes(DATES, pair, seed=seed, level=level).set_index("date")
    for seed, (pair, level) in enumerate(
        {"AUDUSD": 0.6, "USDJPY": 120, "USDDEM": 1.7, "EURUSD": 1.2}.items()
    )
)


def points(quotes, scale):
    return ((quotes.forward - quotes.spot) * scale).round(6)


def workbook(name, **sheets):
    with pd.ExcelWriter(f"data/{name}.xlsx") as writer:
        for title, frame in sheets.items():
            frame.to_excel(writer, sheet_name=title)


def two_sheets():
    spot = pd.DataFrame({"AUD CMPN Curncy": AUD.spot, "JPY CMPN Curncy": JPY.spot})
    forward = {f"AUD{tenor} CMPN Curncy": points(AUD, 1e4) for tenor in ("1M", "3M")}
    forward |= {f"JPY{tenor} CMPN Curncy": points(JPY, 100) for tenor in ("1M", "3M")}
    workbook("bloomberg", Notes=pd.DataFrame(["Read me"]), Spot=spot, Forward=pd.DataFrame(forward))
    return [AUD, JPY, AUD.assign(tenor="3M"), JPY.assign(tenor="3M")]


def three_headers():
    joined = pd.concat([DEM[:"1998"], EUR["1999":]])
    frame = pd.DataFrame(
        {
            ("Germany", name, side): joined[rate] + spread
            for name, rate in (("Spot", "spot"), ("1M", "forward"))
            for side, spread in (("Bid", -0.001), ("Mid", 0), ("Ask", 0.001))
        }
    ).astype(object)
    frame.iloc[3, [0, 2]] = frame.iloc[3, [2, 0]].tolist()
    frame.iloc[4, 0], frame.iloc[5, 3:] = str(frame.iloc[4, 0]), "closed"
    workbook("bid_ask", Sheet=frame.rename_axis(None))
    return [DEM[:"1998"].drop(DATES[5]), EUR["1999":]]


def long():
    for name, ticker, values in (
        ("spot", "AUDUSD Curncy", AUD.spot),
        ("points", "AUD1M Curncy", points(AUD, 1e4).mask(DATES.day == 9)),
    ):
        rows = pd.DataFrame({"ticker": ticker, "date": DATES.date, "field": "PX_LAST"})
        rows["value"] = values.to_numpy()
        others = [rows.assign(field="PX_BID", value=np.nan), rows.assign(ticker="X", value=-1.0)]
        pd.concat([rows, *others], ignore_index=True).to_parquet(f"data/{name}.parquet")
    return [AUD[DATES.day != 9]]


def datastream():
    quotes = tidy_quotes(pd.date_range("1995", "2001", freq="BME"), "USDDEM").set_index("date")
    mid = pd.DataFrame(
        {"GERMAN MARK TO US $": quotes.spot, "US $ TO DEM 1M FWD": 1 / quotes.forward}
    )
    codes = pd.DataFrame([["DMARKER", "USDEM1F"]], ["Code"], mid.columns)
    bid, offer = (pd.concat([codes, mid + s]).rename_axis("Name") for s in (-0.001, 0.001))
    workbook("datastream", Bid=bid, Offer=offer)
    return [quotes[:"1998"]]


def blocks():
    rows = pd.concat([AUD.spot, JPY.spot, AUD.spot * np.nan, AUD.forward, JPY.forward], axis=1)
    Path("data/blocks.csv").write_text(
        ",Spot,,,Forward,\nDate,AUD,JPY,,AUD,JPY\n" + rows.to_csv(header=False)
    )
    return [AUD, JPY]


def per_series():
    for name, values in (("JPY", JPY.spot[:-5]), ("JPY1M", points(JPY, 100)[5:])):
        series = values[::-1].rename(f"Line(Q{name}=)")
        series.to_csv(f"data/{name}.csv", index_label="Date", date_format="%d-%b-%y")
    return [JPY[5:-5]]


def wide():
    index = [f"{day.year}/{day.month}/{day.day}" for day in DATES]
    spots = pd.DataFrame({"AUD Curncy ": AUD.spot, "JPY Curncy  ": JPY.spot})
    forwards = pd.DataFrame({"AUD1M Curncy ": AUD.forward, "JPY1M Curncy": JPY.forward})
    spots.set_axis(index).to_csv("data/spots.csv")
    forwards.shift().set_axis(index).to_csv("data/forwards.csv")
    return [AUD[:-1], JPY[:-1]]


def legacy():
    quotes = JPY.assign(tenor="30D", realised_spot=JPY.spot.shift(-21)).dropna()
    rows = [
        [int(f"{r.Index:%Y%m%d}"), r.spot, r.forward, r.realised_spot] for r in quotes.itertuples()
    ]
    book = xlwt.Workbook()
    sheet = book.add_sheet("yen")
    for i, row in enumerate([["DATE", "S", "F", "S30"], *rows]):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    book.save("data/yen.xls")
    return [quotes]


@pytest.fixture(autouse=True)
def _data_folder(_isolated):
    Path("data").mkdir()


@pytest.mark.parametrize("name", RECIPES)
def test_recipe_gives_the_quotes_that_the_file_was_made_from(name):
    expected = pd.concat(globals()[name.replace("-", "_")]()).reset_index()
    expected = expected.sort_values(["pair", "tenor", "date"])
    quotes = read(**RECIPES[name]).quotes.dropna(subset=["spot", "forward"])
    for column in expected:
        if column in ("date", "pair", "tenor"):
            assert quotes[column].tolist() == expected[column].tolist()
        else:
            assert_allclose(quotes[column], expected[column], rtol=1e-9)


def test_a_bid_above_its_ask_is_warned_about():
    three_headers()
    (finding,) = read(**RECIPES["three-headers"]).about["findings"]
    assert re.search(r"sheet Sheet, row \d+: the bid of USDDEM spot .* above", finding["message"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"column": "AUD"}, "'AUD' heads columns 2, 5"),
        ({"column": "NZD"}, "no column 'NZD'.* Forward / AUD"),
        ({"column": 9}, "no column 9"),
        ({"points": 10000}, "line 3: .* like outrights"),
        ({"where": {"Date": "x"}}, "no row with Date 'x'"),
    ],
)
def test_a_wrong_description_is_refused(change, message):
    blocks()
    spot = {"column": ["Spot", "AUD"], "pair": "AUDUSD", "rate": "spot"}
    forward = spot | {"column": 5, "rate": "forward", "tenor": "1M"}
    with pytest.raises(DataError, match=message):
        read(path="data/blocks.csv", columns=[spot, forward | change])


@pytest.mark.parametrize("first_date", ["", "<b>1998-10-01</b>", "soon"])
def test_a_first_row_without_a_date_is_not_taken_for_a_header(first_date):
    blocks()
    path = Path("data/blocks.csv")
    path.write_text(path.read_text().replace("1998-10-01", first_date))
    with pytest.raises(DataError, match=r"line 3: .*(no|not a) date"):
        read(**RECIPES["blocks"])


def test_a_direction_that_the_numbers_cannot_check_is_warned_about():
    long()
    spot, forward = RECIPES["long"]["columns"]
    forward = forward | {"pair": "USDAUD"}
    (finding,) = read(columns=[spot, forward]).about["findings"]
    assert "Points usually run like their spot" in finding["message"]
    spot = spot | {"pair": "USDAUD", "where": {"ticker": "AUDUSD Curncy"}}
    (finding,) = read(columns=[spot, forward]).about["findings"]
    assert "named the other way round" in finding["message"]


def test_blocks_with_their_own_dates_need_date_column():
    frame = pd.DataFrame({"a": DATES[:-1], "S": AUD.spot.to_numpy()[:-1], "b": DATES[1:]})
    frame.assign(F=AUD.forward.to_numpy()[1:]).to_csv("two.csv", index=False)
    spot = {"column": "S", "pair": "AUDUSD", "rate": "spot"}
    forward = spot | {"column": "F", "rate": "forward", "tenor": "1M", "date_column": "b"}
    with pytest.raises(DataError, match="columns 1, 3 hold different dates"):
        read(path="two.csv", columns=[spot, forward])
    quotes = read(path="two.csv", date_column=1, columns=[spot, forward]).quotes
    assert_allclose(quotes.forward[1:], AUD.forward[1:])


def inspected(path, capsys):
    main(["inspect", str(path)])
    printed = capsys.readouterr().out
    (block,) = yaml.safe_load(printed)["sources"].values()
    return printed, block


def test_inspect_prints_a_block_that_works_once_it_is_filled_in(capsys):
    two_sheets()
    printed, block = inspected("data/bloomberg.xlsx", capsys)
    assert "130 rows, 1998-10-01 to 1999-03-31" in printed
    assert not any("points" in column for column in block["columns"])
    spot, forward = (c | {"pair": "AUDUSD"} for c in block["columns"][0:3:2])
    columns = [spot | {"rate": "spot"}, forward | {"points": 10000}]
    assert_allclose(read(**block | {"columns": columns}).quotes.forward, AUD.forward)


def test_inspect_on_tidy_long_and_stacked_files(capsys):
    printed, block = inspected(ROOT / "data/verbeek_monthly.csv", capsys)
    assert "GBPUSD 3M: 276 rows" in printed and len(read(**block).quotes) == 4 * 276
    long()
    first = inspected("data/points.parquet", capsys)[1]["columns"][0]
    assert first["where"] == {"ticker": "AUD1M Curncy", "field": "PX_LAST"}
    three_headers()
    assert inspected("data/bid_ask.xlsx", capsys)[1]["columns"][0]["column"] == ["Spot", "Bid"]
