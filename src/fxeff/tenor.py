"""The length of a forward contract."""

import re
from dataclasses import dataclass

DAYS_PER_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Tenor:
    """Whole months or whole days, so that 12M is 1Y and 7D is 1W."""

    months: int = 0
    days: int = 0

    @classmethod
    def parse(cls, text: str) -> "Tenor":
        match = re.fullmatch(r"0*([1-9]\d{0,3})\s*([DWMY])", text.strip().upper(), re.ASCII)
        if not match:
            raise ValueError(f"{text!r} is not a tenor. Write it like 30D, 13W, 3M or 1Y")
        count, unit = int(match[1]), match[2]
        if unit in "MY":
            return cls(months=count * (12 if unit == "Y" else 1))
        return cls(days=count * (7 if unit == "W" else 1))

    @property
    def mean_days(self) -> float:
        return self.days + self.months * DAYS_PER_MONTH

    def __str__(self) -> str:
        if self.months:
            return f"{self.months}M" if self.months % 12 else f"{self.months // 12}Y"
        return f"{self.days}D" if self.days % 7 else f"{self.days // 7}W"
