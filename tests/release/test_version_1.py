"""Format version 1 keeps working: v1/ holds what commit 3a6cf1f was given, stored and wrote.

Never regenerate those files. The downloads are made-up quotes from a loopback server.
"""

import doctest
import inspect
import json
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import fxeff
from tests.support import ROOT, new_project, snakemake

V1 = Path(__file__).parent / "v1"
PROSE = {"note", "sentence", "caution", "message"}


@pytest.fixture(scope="module", params=["config", "downloads"])
def rerun(request, tmp_path_factory):
    """Today's results for a released config, and the released ones."""
    folder = new_project(tmp_path_factory.mktemp(request.param))
    shutil.copy(V1 / f"{request.param}.yaml", folder / "config.yaml")
    shutil.copytree(V1 / "raw", folder / "data/raw")
    snakemake(folder)
    with zipfile.ZipFile(V1 / f"{request.param}-results.zip") as archive:
        yield folder / "results", archive


@pytest.mark.xdist_group("release")
def test_every_released_file_is_still_written(rerun):
    results, archive = rerun
    names = archive.read("files.txt").decode().splitlines()
    assert len(names) > 100 and [name for name in names if not (results / name).is_file()] == []


@pytest.mark.xdist_group("release")
def test_every_released_column_keeps_its_place_and_its_values(rerun):
    results, archive = rerun
    for name in (name for name in archive.namelist() if name.endswith(".csv")):
        files = (archive.open(name), results / name)
        then, now = (pd.read_csv(file, na_values="–") for file in files)
        if "/tables/" not in name:
            assert list(now.columns[: then.shape[1]]) == list(then.columns), name
        if not name.endswith("checks.csv"):  # what the checks doubt may grow
            kept = [column for column in then if column not in PROSE]
            pd.testing.assert_frame_equal(now[kept], then[kept], rtol=1e-7, atol=1e-12, obj=name)


def holds(now, then):
    if isinstance(then, dict):
        return all(key == "findings" or holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.xdist_group("release")
def test_a_studys_record_keeps_its_keys(rerun):
    results, archive = rerun
    for name in (name for name in archive.namelist() if name.endswith(".json")):
        assert holds(json.loads((results / name).read_bytes()), json.loads(archive.read(name)))


def test_the_documented_library_calls_print_what_they_did(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (V1 / "library.txt").read_text("utf-8")
    examples = doctest.DocTestParser().get_doctest(text, {}, "v1", "v1", 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 20 and not outcome.failed


def test_every_released_name_keeps_its_arguments_and_defaults():
    for name, released in json.loads((V1 / "signatures.json").read_bytes()).items():
        assert name in fxeff.__all__
        if not released:
            continue
        now = inspect.signature(getattr(fxeff, name)).parameters
        for position, (argument, kind, default) in enumerate(released):
            found = now[argument]
            assert found.kind.name == kind
            assert (None if found.default is found.empty else repr(found.default)) == default
            assert kind != "POSITIONAL_OR_KEYWORD" or list(now).index(argument) == position
