"""The `studies` section: which rates to test, on which sample, with which regressions."""

from datetime import date
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fxeff.config.base import (
    Count,
    Currency,
    Day,
    Horizon,
    Level,
    Model,
    Name,
    Positive,
    Several,
    Window,
    all_or,
    as_list,
    choices,
    distinct,
)
from fxeff.tenor import Tenor

Sampling = Literal["daily", "weekly", "monthly", "quarterly"]
Pairing = Literal["realised", "value-date", "next-sample"]
Valuation = Literal["linear", "decaying"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[str, ...] = get_args(Weekday)


class Specification(Model):
    """A regression of the forecast error on an intercept and the regressors chosen here."""

    name: Name
    lags: Annotated[Count, Field(le=100)] = 0
    premium: bool = False
    other_currencies: list[Currency] | Literal["all"] = Field(default_factory=list)
    overlapping: bool = True
    predictors: Annotated[list[Name], BeforeValidator(as_list), AfterValidator(distinct)] = []

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, data: Any) -> Any:
        if isinstance(data, dict):
            others = data.get("other_currencies", "all")
            one = isinstance(others, str) and others != "all"
            return data | {"other_currencies": [others]} if one else data
        if isinstance(data, str):
            for name, settings in PRESETS.items():
                if data.lower() == name.lower():
                    return {"name": name, **settings}
            raise ValueError(f"there is no specification '{data}'. {choices(data, PRESETS)}")
        return data

    @model_validator(mode="after")
    def _own_name(self) -> Self:
        # Tables compare a preset with the thesis by its name.
        preset = PRESETS.get(self.name)
        if preset and self.model_dump(exclude_defaults=True) != {"name": self.name, **preset}:
            raise ValueError(f"{self.name} is a preset's name. Give your own another.")
        return self


PRESETS: dict[str, dict[str, Any]] = {
    "R1": {"lags": 1, "overlapping": False},
    "R2": {"lags": 1},
    "R3": {"lags": 2, "overlapping": False},
    "R4": {"lags": 2},
    "premium": {"premium": True},
    "cross": {"lags": 1, "other_currencies": "all"},
}


def preset(name: str) -> Specification:
    return Specification.model_validate(name)


def _weekday(value: Any) -> Any:
    text = str(value).lower()
    return next((day for day in WEEKDAYS if len(text) > 2 and day.startswith(text)), value)


def _rising(days: list[date]) -> list[date]:
    return sorted(distinct(days))


class Study(Window):
    """No currencies, or no horizons, stands for `all`, until the source has been read."""

    source: str
    currencies: Annotated[list[str], all_or(Currency)]
    horizons: Annotated[list[str], all_or(Horizon)]
    title: str | None = None
    specifications: Several[Specification] = Field(
        default_factory=lambda: [preset(name) for name in ("R1", "R2", "R3", "R4", "premium")]
    )
    sampling: Sampling | None = None
    weekday: Annotated[Weekday, BeforeValidator(_weekday)] | None = None
    pairing: Pairing | None = None
    steps_ahead: Positive | None = None
    thesis_tables: Several[Literal[7, 8, 9, 10, 11]] | None = None
    calibration_draws: Annotated[Count, Field(le=1_000_000)] = 0
    cumby_huizinga_lags: Annotated[Positive, Field(le=1000)] = 4
    newey_west_lags: Annotated[Count, Field(le=100_000)] | Literal["auto"] | None = None
    rolling_years: Annotated[float, Field(gt=0)] = 5
    level: Level | None = None
    adjustment: Literal["holm", "flips"] = "holm"
    verdict_draws: Annotated[Count, Field(ge=19, le=100_000)] = 999
    valuation: Valuation = "linear"
    breaks: Annotated[list[Day], BeforeValidator(as_list), AfterValidator(_rising)] = []
    pool: Several[Currency] | None = None
    numeraire: Currency | None = None
    forwards: Literal["market", "implied"] | None = None
    expectation: Literal["forward", "survey"] = "forward"

    @property
    def predictors(self) -> list[str]:
        return list(dict.fromkeys(name for s in self.specifications for name in s.predictors))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        distinct([f"the horizon {Tenor.parse(horizon)}" for horizon in self.horizons])
        distinct([f"the specification {s.name.lower()}" for s in self.specifications])
        if self.weekday and self.sampling not in (None, "weekly"):
            raise ValueError(f"weekday needs sampling: weekly, not {self.sampling}.")
        for currency in self.pool or ():
            if self.currencies and currency not in self.currencies:
                raise ValueError(
                    f"pool has {currency}, which is not in this study's currencies. "
                    + choices(currency, self.currencies)
                )
        for spec in self.specifications:
            for other in () if spec.other_currencies == "all" else spec.other_currencies:
                if self.currencies and other not in self.currencies:
                    raise ValueError(
                        f"other_currencies of {spec.name} has {other}, which is not in this "
                        f"study's currencies. {choices(other, self.currencies)}"
                    )
        return self


class Conventions(Model):
    """The top-level keys that every study uses."""

    level: Level = 0.10
    gate_level: Annotated[float, Field(ge=0, le=1)] = 0.10
    numeraire: Currency = "USD"
    seed: Count = 1989


class StudyPlan(Conventions):
    """Everything that one study's numbers depend on, besides its quotes."""

    name: str
    study: Study
