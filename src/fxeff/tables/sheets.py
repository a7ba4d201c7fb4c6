"""A file of any supported type -> grids of cells."""

import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from fxeff.config.base import choices
from fxeff.config.files import Layout
from fxeff.errors import DataError
from fxeff.limits import check_limit
from fxeff.tables.blobs import Blob
from fxeff.tables.delimited import read_delimited


@dataclass(frozen=True)
class Sheet:
    """Cells by line number and column position, each text or, in a typed file, a number."""

    origin: str  # the file, and the sheet if it has several
    cells: pd.DataFrame
    unit: str = "row"
    names: list[str] | None = None  # the columns' names, if they are not among the cells
    title: str | None = None  # the sheet's name in its workbook

    @property
    def place(self) -> str:
        """What a message puts before a line number."""
        return f"{self.origin}, {self.unit}"


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else repr(cell).removesuffix(".0")
    if cell is pd.NaT or cell is pd.NA:
        return ""
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    return "" if cell is None else str(cell)


def text(cells: pd.Series) -> pd.Series:
    """Cells as text, without the blanks around it."""
    if cells.dtype != "str":
        codes, values = pd.factorize(cells)
        texts = pd.array([*map(_cell_text, values.tolist()), ""], dtype="str")
        cells = pd.Series(texts[codes], cells.index)
    cells = cells.fillna("")
    if not cells.str.isascii().all():  # full-width digits, no-break and zero-width spaces
        cells = cells.str.normalize("NFKC").str.replace("\u200b", "", regex=False)
    return cells.str.strip()


def from_records(origin: str, records: list[dict[str, Any]]) -> Sheet:
    """A service's JSON records as a sheet."""
    frame = pd.DataFrame(records, index=pd.RangeIndex(1, len(records) + 1), dtype=object)
    names = list(frame.columns)
    return Sheet(origin, frame.set_axis(range(len(names)), axis=1), "record", names)


def from_frame(origin: str, frame: pd.DataFrame) -> Sheet:
    """A typed table as a sheet, whose rows count from 1."""
    cells = frame.set_axis(range(frame.shape[1]), axis=1).set_axis(pd.RangeIndex(1, len(frame) + 1))
    return Sheet(origin, cells, names=[str(name) for name in frame.columns])


def _parquet(blob: Blob) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(blob.content))
        meta = file.metadata
        groups = [meta.row_group(i) for i in range(meta.num_row_groups)]
        check_limit(blob.name, meta.num_rows, "rows")
        check_limit(blob.name, meta.num_rows * meta.num_columns, "cells")
        check_limit(blob.name, sum(group.total_byte_size for group in groups), "bytes unpacked")
        # Repeated text is stored once, so the true size shows only while reading.
        batches, size = [], 0
        for batch in file.iter_batches(batch_size=4096):
            batches.append(batch)
            check_limit(blob.name, size := size + batch.nbytes, "bytes unpacked")
        frame = pa.Table.from_batches(batches, file.schema_arrow).to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError) as error:
        raise DataError(
            f"{blob.name} is a damaged Parquet file ({error}). Save it again."
        ) from None
    return from_frame(blob.name, frame)


def _check_archive(blob: Blob) -> None:
    with zipfile.ZipFile(io.BytesIO(blob.content)) as archive:
        check_limit(blob.name, sum(part.file_size for part in archive.infolist()), "bytes unpacked")
        for name in archive.namelist():
            # One stray cell far away makes the reader allocate the whole rectangle.
            with archive.open(name) as part:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096))
            if corner:
                width = sum((c - 64) * 26**i for i, c in enumerate(reversed(corner[1])))
                check_limit(blob.name, width * int(corner[2]), "cells in a sheet")


def _workbook(blob: Blob, wanted: str | None) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if blob.content.startswith(b"PK"):
            _check_archive(blob)
        book = CalamineWorkbook.from_filelike(io.BytesIO(blob.content))
        titles = [t for t in book.sheet_names if wanted is None or label(t) == label(wanted)]
        if not titles:
            raise DataError(
                f"{blob.name} has no sheet '{wanted}'. {choices(wanted, book.sheet_names)}"
            )
        grids = {t: book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles}
    except (CalamineError, zipfile.BadZipFile, RuntimeError) as error:
        # The reader has a bound of its own, for a sheet that understates its size.
        if cells_asked := re.search(r"(\d+) cells requested", str(error)):
            check_limit(blob.name, int(cells_asked[1]), "cells in a sheet")
        raise DataError(
            f"{blob.name} cannot be opened as a workbook ({error}). If it is a zip archive, unpack "
            "it; otherwise save it again without a password."
        ) from None
    sheets = []
    for title, rows in grids.items():
        cells = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), dtype=object)
        if rows:
            sheets.append(Sheet(f"{blob.name}, sheet {title}", cells, title=title))
    if not sheets:
        raise DataError(f"{blob.name} has no cells in {', '.join(titles)}. Check the file.")
    return sheets


def label(cell: str) -> str:
    """A header as it is compared: without regard to case or spacing."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def read_sheets(blob: Blob, layout: Layout) -> list[Sheet]:
    """The sheet that the layout names, or all. The type is told by content, not by file name."""
    if blob.frame is not None:
        return [from_frame(blob.name, blob.frame)]
    if blob.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(blob, layout.sheet)
    if blob.content.startswith(b"PAR1"):
        return [_parquet(blob)]
    return [Sheet(blob.name, read_delimited(blob, layout.encoding, layout.delimiter), "line")]
