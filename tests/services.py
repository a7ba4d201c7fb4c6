"""Made-up quotes in each data service's layout, for the loopback server."""

import json
from urllib.parse import parse_qs, urlsplit

import pandas as pd

from tests.support import tidy_quotes

QUOTES = tidy_quotes(pd.bdate_range("2015-01-05", periods=400), tenor="3M")
DAYS = QUOTES.date.dt.strftime("%Y-%m-%d")
POINTS = QUOTES.forward - QUOTES.spot
HTML = b"<!DOCTYPE html>\n<html><body>Sorry, 1 error</body></html>"


def query(path):
    return {key: values[0] for key, values in parse_qs(urlsplit(path).query).items()}


def bank_of_england(path, rows=400):
    columns = {"DATE": QUOTES.date.dt.strftime("%d %b %Y"), "XUDLUSS": QUOTES.spot}
    columns |= dict.fromkeys(["XUDLDS1", "XUDLDS3", "XUDLDS6", "XUDLDSY"], QUOTES.forward)
    return pd.DataFrame(columns).head(rows).to_csv(index=False).encode()


def bank_of_canada(path, rows=400):
    observations = [
        {"d": day, "IEXE0101": {"v": str(spot)}, "IEXE0124": {"v": f"{100 * points:.4f}"}}
        for day, spot, points in zip(DAYS, QUOTES.spot, POINTS, strict=True)
    ]
    observations[5]["IEXE0125"] = {"v": ""}
    return json.dumps({"terms": {}, "observations": observations[:rows]}).encode()


def hkma_page(records, path, most=70):
    """Newest first, and fewer rows than were asked for."""
    page = records[::-1][int(query(path).get("offset", 0)) :][:most]
    result = {"datasize": len(page), "records": page}
    return json.dumps({"header": {"success": True}, "result": result}).encode()


def hkma(path, rows=400):
    records = [
        {"end_of_day": day, "hkd_fer_spot": spot, "hkd_fer_3m": 1e4 * points, "hkd_fer_9m": None}
        for day, spot, points in zip(DAYS, QUOTES.spot, POINTS, strict=True)
    ]
    return hkma_page(records[:rows], path)


def interest_rates(code):
    months = pd.date_range("2014-01-01", "2016-12-01", freq="MS")
    return pd.Series([(1 if "US" in code else 3) + i / 20 for i in range(len(months))], months)


def fred(path, rows=400):
    code = query(path)["id"]
    values = QUOTES.set_index("date").spot.head(rows) if code[:3] == "DEX" else interest_rates(code)
    return values.rename(code).to_csv(index_label="observation_date", na_rep=".").encode()


def tidy(path, rows=400):
    return QUOTES.head(rows).to_csv(index=False).encode()


ANSWERS = {
    "bank-of-england": bank_of_england,
    "bank-of-canada": bank_of_canada,
    "hkma": hkma,
    "fred": fred,
    "file": tidy,
}


def source_block(kind, server):
    place = {"url": f"{server.url}/quotes.csv"} if kind == "file" else {"base_url": server.url}
    server.answer = ANSWERS[kind]
    return {"kind": kind, **place}
