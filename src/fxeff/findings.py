"""What the data checks have to tell the user."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """A warning is shown in the terminal and at the top of the report; other findings are notes."""

    check: str
    message: str
    warning: bool = True
    currency: str = ""
    horizon: str = ""
