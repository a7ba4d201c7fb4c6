"""A check's declaration: its name, its gravity and its remedy."""

from dataclasses import dataclass

from fxeff.findings import Finding, Gravity


@dataclass(frozen=True)
class Check:
    """`caution` and `remedy` are templates, which `found` fills in.

    A caution has a `caution`: the short sentence that stands beside the verdict.
    """

    name: str
    gravity: Gravity
    remedy: str = ""
    caution: str = ""

    def found(self, message: str, start: str = "", end: str = "", **values: object) -> Finding:
        values |= {"start": start, "end": end}
        remedy, caution = (text.format(**values) for text in (self.remedy, self.caution))
        whole = f"{message} {remedy}".strip()
        return Finding(self.name, whole, self.gravity, "", "", caution, remedy, start, end)


# For a template. Under the source in the config, it turns these quotes into gaps.
RULE = "{{currency: {currency}, start: {start}, end: {end}}}"
EXCLUDE = f"exclude: [{RULE}]"
