"""Errors whose message is written for the user: the place, the cause and the remedy."""

from collections.abc import Iterable


class FxeffError(ValueError):
    """Bad input. Commands show the message alone, without a traceback."""


class ConfigError(FxeffError):
    """The config asks for something that does not exist or cannot be done."""


class DataError(FxeffError):
    """A file cannot be read as rates."""


class FetchError(FxeffError):
    """A download failed, or brought something other than what was asked for."""


class EstimationError(FxeffError):
    """A regression cannot be estimated: too few rows, collinear columns, no identification."""


def listing(items: Iterable[object], most: int = 60) -> str:
    """Join items with commas for a message, cutting a long list short."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return (", ".join(texts[:most]) + more) or "none"


def counted(number: int, noun: str) -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
