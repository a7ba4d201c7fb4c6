import html
import re

import pandas as pd
import pytest

from fxeff.report.formats import as_markdown, latex_text, save_tables
from fxeff.report.page import Shown, report_page
from fxeff.report.study_tables import study_tables
from fxeff.report.table import Cell, Column, Table
from fxeff.results import load_results, save_results
from tests.support import new_project, snakemake, studied, tidy_quotes

uses_shipped = pytest.mark.xdist_group("shipped")
UNFOLD = "document.querySelectorAll('details').forEach(part => part.open = true)"
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
HOSTILE = "=<img src=x onerror=alert(1)> $(touch run) `touch run` {a}%&#_^~|'\"\\input"


@uses_shipped
@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_stands_alone_and_fits_the_screen(shipped, browse, width):
    page = browse(shipped[0] / "results/report.html", width)
    if width == 1280:
        box = page.locator("#overview").bounding_box()
        assert box["y"] + box["height"] < 800
    page.evaluate(UNFOLD)
    assert page.evaluate(SIDEWAYS) == 0
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 44
    for link in page.locator("a").all():
        assert page.locator(link.get_attribute("href")).count() == 1


@uses_shipped
def test_printing_unfolds_everything_and_cuts_no_table(shipped, browse):
    page = browse(shipped[0] / "results/report.html", 680)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0 and page.evaluate(SIDEWAYS) == 0


@uses_shipped
def test_the_pages_numbers_equal_the_csvs(shipped, browse):
    page, compared = browse(shipped[0] / "results/report.html"), 0
    for number, study in enumerate(["weekly", "thesis-timing", "thesis-subsample", "monthly"], 1):
        tables = load_results(shipped[0] / "results" / study).tables
        key = ["currency", "horizon", "specification"]
        for (currency, horizon, name), tests in tables["tests"].groupby(key):
            rows = page.locator(f"#study-{number} [data-name='{horizon}-{name}'] tr:not(.quoted)")
            cells = rows.filter(has_text=currency).locator("td").all_text_contents()
            terms, tests = tables["coefficients"].merge(tests[key].head(1)), tests.set_index("test")
            expected = [
                f"{b:.4f}({se:.4f})" for b, se in terms[["estimate", "std_error"]].to_numpy()
            ]
            for test in tests.iloc[:3].itertuples():
                p = "<0.001" if test.p_value < 0.001 else f"{test.p_value:.3f}"
                star = "*" if test.p_value < (0.1 if "thesis" in study else 0.05) else ""
                chosen = "†" if test.statistic == tests.statistic.wald_gated else ""
                expected.append(f"{test.statistic:.3f}{star}{chosen}({p})")
            shown = [cell.replace("*", "") for cell in cells[:-3]] + cells[-3:]
            assert shown == [str(tests.n.iloc[0]), *expected]
            compared += 1
        for row in tables["verdicts"].dropna(subset="p_value").itertuples():
            assert row.sentence in page.locator("#verdicts").text_content()
            assert f"{row.adjusted_p_value:.3f}" in page.locator("#overview").text_content()
    assert compared == 40


@uses_shipped
def test_the_report_says_what_a_reader_must_know(shipped):
    page = html.unescape((shipped[0] / "results/report.html").read_text("utf-8"))
    assert re.search(
        r"rejects for DEM 30D R2 \(38.1.*GBP 30D R2 \(27.2.*overlap may be too short", page
    )
    assert "R4 under both timings" in page and "SHA-256" in page and "steps_ahead: 4" in page
    table = (shipped[0] / "results/thesis-subsample/tables/30D-R4.md").read_text("utf-8")
    assert re.search(r"DEM, thesis.*0.363 \(0.243\).*18.47", table) and "The data differ" in table
    assert len(list(shipped[0].glob("results/*/figures/*.pdf"))) == 44


@uses_shipped
def test_the_latex_tables_compile_and_fit_the_page(shipped, pdflatex):
    log = pdflatex(sorted(shipped[0].glob("results/*/tables/*.tex")))
    assert "Overfull" not in log and "too large" not in log


def test_forty_currencies_and_four_horizons_stay_readable(tmp_path, browse, pdflatex):
    codes = [f"X{a}{b}" for a in "ABCD" for b in "ABCDEFGHIJ"]
    dates, horizons = pd.date_range("2000", periods=60, freq="MS"), ["1M", "3M", "6M", "1Y"]
    quotes = [
        tidy_quotes(dates, f"{c}USD", h, seed) for seed, c in enumerate(codes) for h in horizons
    ]
    study = {"currencies": codes, "horizons": horizons, "specifications": "R2"}
    save_results(studied(pd.concat(quotes), **study), tmp_path)
    results = load_results(tmp_path)
    (tmp_path / "page.html").write_text(report_page([Shown(results, {}, "")], "", {}), "utf-8")
    page = browse(tmp_path / "page.html", 360)
    assert page.locator("#study-1").bounding_box()["y"] < 1600
    page.evaluate(UNFOLD)
    assert page.evaluate(SIDEWAYS) == 0 and page.locator(".overview td").count() == 160
    save_tables(study_tables(results)["chapter_v"], tmp_path / "tables")
    assert "too large" not in pdflatex((tmp_path / "tables").glob("*.tex"))


def test_any_text_in_a_table_stays_text(tmp_path, pdflatex):
    table = Table("t", HOSTILE, [Column(HOSTILE, label=True)], [[Cell(HOSTILE)]], notes=[HOSTILE])
    save_tables([table], tmp_path / "tables")
    assert pd.read_csv(tmp_path / "tables/t.csv").to_dict("list") == {
        f"'{HOSTILE}": [f"'{HOSTILE}"]
    }
    row = as_markdown(table).splitlines()[4]
    assert not re.search(r"(?<!\\)[<>`|$_]", row[1:-1])
    assert html.unescape(re.sub(r"\\(.)", r"\1", row[2:-2])) == HOSTILE
    assert latex_text(r"5% of \x_1") == r"5\% of \textbackslash{}x\_1"
    pdflatex([tmp_path / "tables/t.tex"])


def test_a_users_names_stay_text_through_a_whole_run(tmp_path, browse, pdflatex):
    quotes = tidy_quotes(pd.date_range("2000", periods=80, freq="MS"))
    quotes.loc[30, "forward"] *= 1.02
    column = {"pair": "GBPUSD", "column": HOSTILE, "rate": "forward", "tenor": "1M"}
    source = {"path": HOSTILE, "columns": [{"pair": "GBPUSD", "column": 4, "rate": "spot"}, column]}
    study = {"source": "my data", "currencies": "GBP", "horizons": "1M", "title": HOSTILE}
    study["specifications"] = [{"name": "a_1 & b.2", "lags": 1}, {"name": "NA"}]
    folder = new_project(
        tmp_path / "p", {"sources": {"my data": source}, "studies": {"R&D_1": study}}
    )
    quotes.rename(columns={"forward": HOSTILE}).to_csv(folder / HOSTILE, index=False)
    before = set(tmp_path.rglob("*"))
    assert HOSTILE in snakemake(folder)
    written = {path.relative_to(folder).parts[0] for path in set(tmp_path.rglob("*")) - before}
    assert written == {"results", ".snakemake"}
    page = browse(folder / "results/report.html")
    assert page.locator("article h2").text_content() == HOSTILE
    assert HOSTILE in page.locator("#warnings").text_content()
    assert pd.read_csv(folder / "results/R&D_1/checks.csv").message[0].startswith(f"'{HOSTILE}")
    pdflatex(folder.glob("results/R&D_1/tables/*.tex"))
