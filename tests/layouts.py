"""Files in the layouts that researchers have, with their traps. Each returns its true quotes."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xlwt
import yaml

from tests.support import ROOT, tidy_quotes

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
