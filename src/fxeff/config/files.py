"""How a file is laid out, and what its columns hold."""

import codecs
import itertools
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fxeff.config.base import (
    Count,
    Currency,
    Horizon,
    Model,
    Pair,
    Positive,
    Scale,
    Several,
    TenorLabel,
    Window,
    as_list,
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
    log: bool | None = None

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
    tenor: Several[TenorLabel] | None = None
    side: Literal["bid", "ask"] | None = None
    points: Scale | None = None
    shift_rows: Annotated[int, Field(ge=-(10**7), le=10**7)] = 0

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


class Exclusion(Window):
    """Quotes that become gaps: all of a currency's between two dates, or one tenor's forwards."""

    currency: Currency
    tenor: Horizon | None = None
    reason: str = ""


class SourceBase(Model):
    exclude: Annotated[list[Exclusion], BeforeValidator(as_list)] = []
    user_agent: Annotated[str, Field(pattern=r"^[!-~][ -~]{0,199}$")] | None = None
    trust_forwards: bool = False
    timeout: Annotated[Scale, Field(le=3600)] = 30
    retries: Annotated[Count, Field(le=10)] = 3


class FileSource(Layout, SourceBase):
    kind: Literal["file"] = "file"
    columns: Annotated[list[Column], Field(min_length=1)] | None = None
    points: Scale | None = None
    align: Literal["week", "month"] | None = None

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
