"""What the readers and the checks have to tell the user, and how grave it is."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

# A note is kept with the sample. A warning is also shown in the terminal and the report. A caution
# is a warning that could change a verdict, and stands beside it. A refusal stops the run.
Gravity = Literal["refusal", "caution", "warning", "note"]
GRAVITIES: tuple[Gravity, ...] = get_args(Gravity)


@dataclass(frozen=True)
class Finding:
    """`currency` is a pair if a reader found it, and empty if it is about a whole source."""

    check: str
    message: str
    gravity: Gravity = "warning"
    currency: str = ""
    horizon: str = ""
    caution: str = ""  # a short sentence for the verdict
    remedy: str = ""

    @property
    def warning(self) -> bool:
        return self.gravity != "note"

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"warning": self.warning}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Finding":
        return cls(**{key: value for key, value in data.items() if key != "warning"})
