"""What each series is: what its headings say, checked against its numbers.

A wrong guess would run and mislead, so whatever is in doubt becomes a question.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from fxeff.config.load import QUESTION
from fxeff.currencies import (
    REPLACED_BY_EURO,
    market_pair,
    side_of_parity,
    usual_points,
    usual_range,
)
from fxeff.errors import listing
from fxeff.inspection.columns import Found
from fxeff.periods import period_of
from fxeff.quotes import reverse
from fxeff.tenor import Tenor

_PLAUSIBLE_PREMIUM = (0.001, 0.3)  # a year, at its larger values
_EURO_JUMP = 0.15


def _ask(one: Found, key: str, question: str) -> None:
    one.keys[key] = QUESTION
    one.evidence.append(f"Question: {question}")


def _currencies(one: Found) -> frozenset[str]:
    """The two currencies that its headings name, the dollar being understood; else none."""
    codes = heading.currencies if (heading := one.first("currencies")) else ()
    found = frozenset(codes if len(codes) != 1 else (*codes, "USD"))
    return found if len(found) == 2 else frozenset()


def _rate(one: Found) -> str:
    heading = one.first("rate")
    return heading.rate if heading else "spot" if one.first("currencies") else ""


def _fits(values: pd.Series, pair: str) -> float | None:
    usual = usual_range(pair)
    return None if usual is None else float(values.between(usual[0] / 1.1, usual[1] * 1.1).mean())


def _by_level(values: pd.Series, pair: str) -> str:
    """The direction that the pair's usual levels allow, if they allow only one."""
    own, other = _fits(values, pair), _fits(values, reverse(pair))
    if own is None or other is None or min(own, other) > 0.5 or max(own, other) < 0.8:
        return ""
    return pair if own > other else reverse(pair)


def _by_year(values: pd.Series, pair: str) -> str:
    """Near parity: the direction that puts the values on the side of 1 where each year's were."""
    currency = pair.replace("USD", "", 1)
    sides = np.array([side_of_parity(currency, year) for year in values.index.year])
    agree = (np.sign(values.to_numpy() - 1) * sides)[sides != 0]
    if len(agree) < 6 or abs(agree.mean()) < 0.8:
        return ""
    return f"USD{currency}" if agree.mean() > 0 else f"{currency}USD"


def _direction(spot: Found, codes: frozenset[str]) -> None:
    heading, pair = spot.first("currencies"), "".join(sorted(codes))
    named = "".join(heading.currencies) if heading and heading.ordered else ""
    if heading and heading.vendor and not named and "USD" in codes:
        named = market_pair(pair.replace("USD", "", 1))
    ordered = bool(heading and heading.ordered)
    numbers = _by_level(spot.values, pair) or ("" if ordered else _by_year(spot.values, pair))
    level = f"its values are near {spot.values.median():.4g}"
    unlikely = max(_fits(spot.values, pair) or 0, _fits(spot.values, reverse(pair)) or 0) < 0.2
    if named and numbers and named != numbers:
        _ask(spot, "pair", f"its name says {named}, but {level}, like {numbers}. Which is it?")
    elif (named or numbers) and not (unlikely and usual_range(pair) and not ordered):
        spot.keys["pair"] = found = named or numbers
        reasons = ["its name says so"] * bool(named) + [level] * bool(numbers)
        spot.evidence.append(f"{found} is {found[3:]} per {found[:3]}: {', and '.join(reasons)}.")
    else:
        _ask(
            spot,
            "pair",
            f"{level}. Is that {pair[3:]} per {pair[:3]} ({pair}), or {reverse(pair)}?",
        )


def _together(a: Found, b: Found) -> tuple[pd.Series, pd.Series]:
    """Two series on the first's dates, with the second's nearest value."""
    own, other = (one.values[~one.values.index.duplicated()] for one in (a, b))
    other = other.reindex(own.index, method="nearest", tolerance=pd.Timedelta(days=31)).dropna()
    return own[other.index], other


def _points(one: Found, spot: Found, values: pd.Series, spots: pd.Series) -> None:
    pair, tenor = spot.keys["pair"], one.keys["tenor"]
    days = 30 if tenor == QUESTION else Tenor.parse(tenor).mean_days
    yearly = (values / spots).abs().quantile(0.9) * 365 / days
    told = any(heading.vendor or heading.points for heading in one.headings)
    dealers = pair != QUESTION and (
        "USD" not in pair or pair == market_pair(pair.replace("USD", "", 1))
    )
    scale = usual_points(pair) if told and dealers else None
    if scale and _PLAUSIBLE_PREMIUM[0] < yearly / scale < _PLAUSIBLE_PREMIUM[1]:
        one.keys["points"] = scale
        one.evidence.append(
            f"Points, since the values are far from the spot. At the dealers' scale of {scale} the "
            f"premium reaches {yearly / scale:.1%} a year."
        )
        return
    scales = [s for s in (1, 10, 100, 1000, 10_000, 100_000) if 0.0005 < yearly / s < 0.6]
    options = "; ".join(f"{scale} gives {yearly / scale:.2%}" for scale in scales) or "none fits"
    _ask(
        one,
        "points",
        f"if these are points, what are they divided by? As a yearly premium, {options}.",
    )


def _beside_spot(one: Found, spot: Found) -> bool:
    """Set a forward's direction, and its points. False if the two share too few dates."""
    values, spots = _together(one, spot)
    if len(values) < 6:
        return False
    pair = one.keys["pair"] = spot.keys["pair"]
    if (values > 0).all() and not one.first("points"):
        gaps = [np.log(values / spots**power) for power in (1, -1)]
        power = int(np.argmin([gap.abs().median() + gap.std() for gap in gaps]))
        # Points may be near the spot for a while, but they do not follow it.
        if gaps[power].abs().median() < 0.3 and gaps[power].std() < max(0.02, np.log(spots).std()):
            if power and pair != QUESTION:
                one.keys["pair"] = reverse(pair)
            elif power:
                _ask(one, "pair", "it runs the other way round from its spot. Which pair is it?")
            one.evidence.append(f"An outright: it stays close to {'1 / ' * power}the spot.")
            return True
    if one.keys["rate"] == "forward":
        _points(one, spot, values, spots)
    return bool(one.keys["rate"] == "forward")


def _name(one: Found, others: list[Found]) -> None:
    """The keys that follow from its headings alone."""
    rate, heading = _rate(one), one.first("rate") or one.first("currencies")
    one.keys["rate"] = rate
    one.evidence.insert(
        0, f"'{heading.text if heading else one.name}' names a {rate.replace('_', ' ')}."
    )
    if side := one.first("side"):
        one.keys["side"] = side.side
    if rate == "spot":
        return
    # A realised spot such as S30 gives its one forward a tenor, and the other way round.
    partners = [
        other for other in others if other is not one and _rate(other) not in ("spot", rate)
    ]
    tenor = one.first("tenor") or (partners[0].first("tenor") if len(partners) == 1 else None)
    if tenor:
        one.keys["tenor"] = tenor.tenor
        one.evidence.append(f"Its tenor is from '{tenor.text}'.")
    else:
        _ask(one, "tenor", "what is its tenor, such as 1M or 3M?")


def _split_at_the_euro(
    group: list[Found], codes: frozenset[str]
) -> Iterator[tuple[list[Found], frozenset[str]]]:
    """A forerunner ends when the euro replaces it. A column that then jumps is the euro."""
    old = next((code for code in codes if code in REPLACED_BY_EURO), None)
    turn = pd.Timestamp(REPLACED_BY_EURO[old][1], 1, 1) if old else pd.Timestamp.max
    spot = next(one.values for one in group if one.keys["rate"] == "spot")
    before, after = spot[spot.index < turn], spot[spot.index >= turn]
    if before.empty or after.empty:
        yield group, codes
        return

    def part(rows: slice, keys: dict[str, str], reason: str) -> list[Found]:
        parts = (replace(one, keys=one.keys | keys, values=one.values[rows]) for one in group)
        return [replace(one, evidence=[*one.evidence, reason]) for one in parts if len(one.values)]

    last = f"{turn - pd.Timedelta(days=1):%Y-%m-%d}"
    yield part(slice(None, last), {"end": last}, f"The euro replaced {old} in {turn.year}."), codes
    if abs(np.log(after.iloc[0] / before.iloc[-1])) > _EURO_JUMP:
        reason = f"The column jumps in {turn.year}, and goes on as the euro."
        euros = part(slice(turn, None), {"start": f"{turn:%Y-%m-%d}"}, reason)
        for one in euros:
            one.headings = [
                replace(h, currencies=(), ordered=False, vendor=False) for h in one.headings
            ]
        yield euros, codes - {old} | {"EUR"}


def _chosen(group: list[Found], notes: list[str]) -> list[Found]:
    """One series, or one bid and ask, for each rate and tenor."""
    by_rate, chosen = defaultdict(list), []
    for one in group:
        tenor = one.keys.get("tenor", "")
        label = str(Tenor.parse(tenor)) if tenor not in ("", QUESTION) else tenor and one.name
        by_rate[one.keys["rate"], label].append(one)
    for alike in by_rate.values():
        alike.sort(key=lambda one: -len(one.values))
        bid, ask = (
            next((o for o in alike if o.keys.get("side") == s), None) for s in ("bid", "ask")
        )
        mid = next((one for one in alike if one.keys.get("side", "mid") == "mid"), None)
        if bid and ask and (not mid or len(mid.values) < min(len(bid.values), len(ask.values))):
            kept = [bid, ask]
        else:
            kept = [mid or alike[0]]
            if (side := kept[0].keys.pop("side", "mid")) != "mid":
                kept[0].evidence.append(f"There is only a {side}, so it stands for the mid.")
        for one in alike:
            if not any(one is other for other in kept) and "side" not in one.keys:
                notes.append(
                    f"'{one.name}' is another {one.keys['rate']} like '{kept[0].name}', and is "
                    "left out."
                )
        chosen += kept
    return chosen


def _pair(group: list[Found], codes: frozenset[str], notes: list[str]) -> list[Found]:
    spots = [one for one in group if one.keys["rate"] == "spot"]
    if not spots:
        return []
    if not codes:
        _ask(
            spots[0],
            "pair",
            f"which pair is it, near {spots[0].values.median():.4g}? GBPUSD is dollars per pound.",
        )
    else:
        _direction(spots[0], codes)
    for other in spots[1:]:
        other.keys["pair"] = spots[0].keys["pair"]
    kept = list(spots)
    for one in (one for one in group if one.keys["rate"] != "spot"):
        if _beside_spot(one, spots[0]):
            kept.append(one)
        else:
            notes.append(f"'{one.name}' does not go with its spot, and is left out.")
    for one in kept:
        if one.keys["pair"] == QUESTION and not any("other way" in text for text in one.evidence):
            one.shares = "".join(sorted(codes)) or "pair"
    return kept


def _interest(one: Found) -> bool:
    heading, tenor = one.first("currencies"), one.first("tenor")
    if not heading or len(heading.currencies) != 1 or not tenor:
        return False
    one.keys |= {"rate": "interest", "currency": heading.currencies[0], "tenor": tenor.tenor}
    one.evidence.append(f"'{one.name}' names an interest rate.")
    if one.values.abs().max() < 0.5:
        _ask(
            one, "unit", f"it is at most {one.values.max():.3g}. Is its unit percent, or fraction?"
        )
    if (period := period_of(one.values.index.to_series())) != "day":
        _ask(one, "average", f"is each value an average over its {period}: true, or false?")
        one.shares = "average"
    return True


def identified(found: list[Found], notes: list[str]) -> list[Found]:
    """The series that a study can use, with their keys. The others are named in `notes`."""
    rates = [one for one in found if _rate(one) == "interest" and _interest(one)]
    quoted = [one for one in found if _rate(one) in ("spot", "forward", "realised_spot")]
    quoted = [one for one in quoted if one.values.index.is_unique]
    pairs = {_currencies(one) for one in quoted} - {frozenset()}
    # A column of dollars means that the others, too, are priced in some third currency.
    if any(
        (h := one.first("currencies")) and h.currencies == ("USD",)
        for one in quoted
        if one.values.std() > 0
    ):
        quoted = [
            one
            for one in quoted
            if len((one.first("currencies") or one.headings[0]).currencies) > 1
        ]
    groups: dict[frozenset[str], list[Found]] = defaultdict(list)
    for one in quoted:
        # A long table names each series, so one with no currency there is something else.
        if _currencies(one) or (len(pairs) < 2 and not (pairs and "where" in one.keys)):
            groups[_currencies(one) or next(iter(pairs), frozenset())].append(one)
    kept: list[Found] = []
    for codes, group in groups.items():
        for one in group:
            _name(one, group)
        if any(one.keys["rate"] == "spot" for one in group):
            for part, own in _split_at_the_euro(_chosen(group, notes), codes):
                taken = own != codes and any(_currencies(one) == own for one in quoted)
                series = [] if taken else _pair(part, own, notes)
                by_parity = own and own <= {rate.keys["currency"] for rate in rates}
                if by_parity or any(one.keys["rate"] == "forward" for one in series):
                    kept += series
    used = {id(one.values) for one in (*rates, *(o for group in groups.values() for o in group))}
    if rest := [one.name for one in found if id(one.values) not in used]:
        notes.append(f"Not recognised as rates, and left out: {listing(rest, 8)}.")
    lone = [
        "".join(sorted(c))
        for c, g in groups.items()
        if not any(one.name == k.name for one in g for k in kept)
    ]
    if lone:
        notes.append(
            f"Left out for want of a spot or a forward: {listing(lone, 12)}. Name all the files at "
            "once."
        )
    return kept + rates if kept else []
