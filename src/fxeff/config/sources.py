"""The `sources` section: where quotes come from, and how a file is laid out."""

import codecs
import itertools
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, model_validator

from fxeff.config.base import (
    Count,
    Currency,
    Horizon,
    Model,
    Pair,
    Positive,
    Scale,
    Several,
    Window,
    as_list,
    choices,
)


def _url(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(f"{text!r} is not an http or https address. For a local file, use path.")
    return text


def _encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError(f"{name!r} is not an encoding. Try utf-8, cp1252 or cp932.") from None
    return codecs.lookup(name).name


def _selector(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool) and value >= 1:
        return value
    if isinstance(value, str | list) and value:
        return [str(label) for label in as_list(value)]
    raise ValueError("give a header, a list of headers from top to bottom, or a number from 1.")


Url = Annotated[str, AfterValidator(_url)]
Selector = Annotated[int | list[str], BeforeValidator(_selector)]


class Layout(Model):
    """Where a table is and how it is written. A column's keys override its source's."""

    path: Several[str] | None = None
    url: Several[Url] | None = None
    sheet: str | None = None
    header_rows: Several[Positive] | None = None
    last_row: Positive | None = None
    date_column: Selector | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal[".", ","] | None = None
    delimiter: Annotated[str, Field(pattern=r"^[ -!#-~\t]$")] | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    missing: Several[str] | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if self.path and self.url:
            raise ValueError("give path or url, not both.")
        return self


class Column(Layout, Window):
    """What one column holds. With several pairs or tenors, it is a pattern for several columns."""

    column: Selector
    where: dict[str, str] = Field(default_factory=dict)
    pair: Several[Pair]
    rate: Literal["spot", "forward", "realised_spot"]
    tenor: Several[Horizon] | None = None
    side: Literal["bid", "ask"] | None = None
    points: Scale | None = None
    shift_rows: int = 0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.rate == "spot") != (self.tenor is None):
            raise ValueError(
                f"a {self.rate} column {'takes no' if self.tenor else 'needs a'} tenor."
            )
        if self.points and self.rate != "forward":
            raise ValueError("only a forward column can be in points.")
        picks = [
            str(c.model_dump(include={"column", "where", "path", "url", "sheet"}))
            for c in self.each()
        ]
        if len(set(picks)) < len(picks):
            raise ValueError(
                "several pairs or tenors would be read from one column. "
                "Put {pair}, {currency} or {tenor} in its name."
            )
        return self

    def each(self) -> list["Column"]:
        """One column per pair and tenor, with the placeholders filled in."""
        tenors: list[str | None] = [*self.tenor] if self.tenor else [None]
        return [self._filled(*both) for both in itertools.product(self.pair, tenors)]

    def _filled(self, pair: str, tenor: str | None) -> "Column":
        base, quote = pair[:3], pair[3:]
        values = {"pair": pair, "base": base, "quote": quote, "tenor": tenor or ""}
        values["currency"] = quote if base == "USD" else base

        def fill(item: Any) -> Any:
            if isinstance(item, list):
                return [fill(part) for part in item]
            if isinstance(item, dict):
                return {key: fill(part) for key, part in item.items()}
            for key, value in values.items() if isinstance(item, str) else ():
                item = item.replace(f"{{{key}}}", value)
            return item

        keys = ("column", "where", "path", "url", "sheet", "date_column")
        filled = {key: fill(getattr(self, key)) for key in keys}
        return self.model_copy(update=filled | {"pair": [pair], "tenor": tenor and [tenor]})


class SourceBase(Model):
    trust_forwards: bool = False
    timeout: Scale = 30
    retries: Annotated[Count, Field(le=10)] = 3


class FileSource(Layout, SourceBase):
    kind: Literal["file"] = "file"
    columns: Annotated[list[Column], Field(min_length=1)] | None = None
    points: Scale | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not all(layout.path or layout.url for layout in self.layouts()):
            raise ValueError("say where the file is, with path or url.")
        if self.columns and self.points:
            raise ValueError("with columns, put points on each forward column.")
        columns = self.described()
        for pair in dict.fromkeys(column.pair[0] for column in columns):
            rates = {c.rate for c in columns if c.pair[0] in (pair, pair[3:] + pair[:3])}
            if lacking := {"spot", "forward"} - rates:
                raise ValueError(f"columns has no {min(lacking)} for {pair}. Add one.")
        sides = {(c.pair[0], c.rate, *(c.tenor or ()), c.side) for c in columns}
        for *series, side in sorted(s for s in sides if s[-1]):
            other = "ask" if side == "bid" else "bid"
            if (*series, other) not in sides:
                raise ValueError(
                    f"columns has a {side} but no {other} for {' '.join(map(str, series))}. "
                    f"Add the {other}, or remove side to use the {side} alone."
                )
        return self

    def described(self) -> list[Column]:
        """Every single column, with the layout keys that it takes from the source."""
        columns = []
        for column in self.columns or ():
            unset = {key for key in Layout.model_fields if getattr(column, key) is None}
            if column.path or column.url:
                unset -= {"path", "url"}
            columns += column.model_copy(update={key: getattr(self, key) for key in unset}).each()
        return columns

    def layouts(self) -> list[Layout]:
        return [*self.described()] or [self]


class Service(Window, SourceBase):
    """A data service. With `path`, files saved from it are read and nothing is fetched."""

    base_url: Url | None = None
    path: Several[str] | None = None


class CentralBank(Service):
    kind: Literal["bank-of-england", "bank-of-canada", "hkma"]


Code = Annotated[str, Field(pattern=r"^[A-Za-z0-9_]{1,60}$")]


class FredSeries(Model):
    """One currency's FRED codes. `pair` is the direction in which `spot` is quoted."""

    spot: Code | None = None
    pair: Pair | None = None
    rate: Code | None = None
    basis: Literal[360, 365] | None = None


_G10 = {
    "EUR": ("DEXUSEU", "EZ", 360),
    "GBP": ("DEXUSUK", "GB", 365),
    "AUD": ("DEXUSAL", "AU", 365),
    "NZD": ("DEXUSNZ", "NZ", 365),
    "JPY": ("DEXJPUS", "JP", 365),
    "CHF": ("DEXSZUS", "CH", 360),
    "CAD": ("DEXCAUS", "CA", 365),
    "SEK": ("DEXSDUS", "SE", 360),
    "NOK": ("DEXNOUS", "NO", 360),
    "USD": (None, "US", 360),
}


class Fred(Service):
    kind: Literal["fred"]
    currencies: Several[Currency] | None = None
    series: dict[Currency, FredSeries] = Field(default_factory=dict)
    carry_months: Annotated[Count, Field(le=12)] = 0

    def offered(self) -> list[str]:
        return [currency for currency in {**_G10, **self.series} if currency != "USD"]

    def codes(self, currency: str) -> FredSeries:
        """The built-in codes for a currency, overridden by the user's."""
        codes: dict[str, Any] = {}
        if currency in _G10:
            spot, country, basis = _G10[currency]
            codes = {"spot": spot, "rate": f"IR3TIB01{country}M156N", "basis": basis}
        codes |= self.series.get(currency, FredSeries()).model_dump(exclude_none=True)
        code = codes.get("spot") or ""
        if code.startswith("DEXUS"):
            codes.setdefault("pair", f"{currency}USD")
        elif code.startswith("DEX") and code.endswith("US"):
            codes.setdefault("pair", f"USD{currency}")
        return FredSeries(**codes)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for currency in [*(self.currencies or ()), *(c for c in self.series if c != "USD")]:
            if currency not in self.offered():
                raise ValueError(
                    f"no FRED series are known for {currency}; name them under series. "
                    + choices(currency, self.offered())
                )
            codes = self.codes(currency)
            if lacking := [key for key, value in codes if value is None]:
                raise ValueError(f"series.{currency} needs {' and '.join(lacking)}.")
            if codes.pair not in (f"{currency}USD", f"USD{currency}"):
                raise ValueError(f"series.{currency}.pair must be {currency}USD or USD{currency}.")
        return self


KINDS = ("file", "bank-of-england", "bank-of-canada", "hkma", "fred")


def _with_kind(block: Any) -> Any:
    if not isinstance(block, dict):
        return block
    if block.get("kind", "file") not in KINDS:
        raise ValueError(f"there is no kind '{block['kind']}'. {choices(block['kind'], KINDS)}")
    return {"kind": "file", **block}


AnySource = FileSource | CentralBank | Fred
Source = Annotated[AnySource, Discriminator("kind"), BeforeValidator(_with_kind)]
