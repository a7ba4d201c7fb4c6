"""Errors whose message is written for the user: the place, the cause and the remedy."""

import errno
import itertools
import os
from collections.abc import Iterable


class FxeffError(ValueError):
    """Bad input. Commands show the message alone, without a traceback."""


class ConfigError(FxeffError):
    """The config asks for something that does not exist or cannot be done."""


class NoSample(ConfigError):
    """A series has no contracts to test. The study's other series still run."""


class DataError(FxeffError):
    """A file cannot be read as rates."""


class FetchError(FxeffError):
    """A download failed, or brought something other than what was asked for."""


class EstimationError(FxeffError):
    """A regression cannot be estimated: too few rows, collinear columns, no identification."""


def clipped(item: object, most: int = 80) -> str:
    text = str(item)
    return text if len(text) <= most else f"{text[: most - 1]}…"


def listing(items: Iterable[object], most: int = 60, width: int = 280) -> str:
    """Join items with commas for a message, cutting the list short at about three lines."""
    texts = [clipped(item) for item in items]
    lengths = itertools.accumulate(len(text) + 2 for text in texts[:most])
    shown = sum(length <= width for length in lengths)
    more = f" and {len(texts) - shown} more" if len(texts) > shown else ""
    return (", ".join(texts[:shown]) + more) or "none"


def counted(number: int, noun: str) -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def disk_message(error: OSError) -> str:
    """A message for a failure to write that is the disk's fault; empty for any other."""
    remedies = dict.fromkeys([errno.ENOSPC, errno.EDQUOT, errno.EFBIG], "Free some space")
    remedies |= dict.fromkeys([errno.EROFS, errno.EACCES], "Make the folder writable")
    if error.errno not in remedies:
        return ""
    place = error.filename or "The results cannot be written"
    return f"{place}: {os.strerror(error.errno)}. {remedies[error.errno]}, and run again."
