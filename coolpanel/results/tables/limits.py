"""A result's limits, ranked and as tables."""

from coolpanel.groups.lane import STREAK
from coolpanel.results.record.figures import Record, ResultRecord
from coolpanel.results.tables.display import MASS, Display, number
from coolpanel.results.tables.listing import Listing

BINDING = 0.999  # the usage from which a limit is said to bind
BROKEN = 1.0005  # and above which it is shown as broken


def binds(limit: Record) -> bool:
    """A design that is sized for a reliability keeps a margin on the limits that hold it, but they have a price."""
    return (limit.usage or 0) >= BINDING or (limit.price or 0) > 0


def by_usage(result: ResultRecord) -> list[Record]:
    """The broken limits first, then the binding ones by price, then the rest by usage."""
    return sorted(
        result.limits, key=lambda limit: (-max(round(limit.usage or 0, 3), binds(limit)), -(limit.price or 0))
    )


def governing(result: ResultRecord) -> list[Record]:
    """The same, with only the worse of each limit in the even wall and in the hot streak."""
    worse: dict[str, Record] = {}
    for limit in by_usage(result):
        worse.setdefault(limit.name.replace(f"{STREAK}_", ""), limit)
    return list(worse.values())


def price(result: ResultRecord, limit: Record, display: Display) -> str:
    units = result.get("objective", {}).get("units", MASS)
    return display.text(limit.price, units, "difference") if limit.price else ""


def _text(value: float, units: str, name: str, display: Display) -> str:
    """A deflection that has no unit is a share of the panel's width."""
    is_share = not units and name.endswith("deflection")
    return f"{number(100 * value)} % of the width" if is_share else display.text(value, units, name)


def bound(limit: Record, display: Display) -> str:
    return _text(limit.bound, limit.units, limit.name, display) if "bound" in limit else ""


def instant(limit: Record, display: Display) -> str:
    return display.text(limit.time, "s") if "time" in limit else ""


def limits(result: ResultRecord, display: Display) -> Listing:
    """Those that bind or are broken, or else the nearest few."""
    ranked = governing(result)
    binding = [limit for limit in ranked if binds(limit)]
    legs, in_time = bool(result.get("legs")), "timeline" in result
    return Listing(
        "Limits that bind" if binding else "Nearest limits (none binds)",
        ["limit", "usage", "set at", "saved by 1 % more", *["set by leg"] * legs, *["when"] * in_time],
        [
            [
                limit.name,
                number(limit.usage),
                bound(limit, display),
                price(result, limit, display),
                *[limit.get("leg")] * legs,
                *[instant(limit, display)] * in_time,
            ]
            for limit in binding or ranked[:3]
        ],
    )


def conflicts(result: ResultRecord, display: Display) -> Listing:
    rows = [
        [each.name, f"{100 * each.move:.3g} %", _text(each.to, each.units, each.name, display) if "to" in each else ""]
        for each in result.get("conflicts", [])
    ]
    return Listing("This design would hold if these limits all moved", ["limit", "by", "to"], rows)


def margin_texts(limit: Record, display: Display) -> list[str]:
    """Its demand, capacity, material, temperature and position, each empty where it has no meaning."""

    def text(key: str, units: str, name: str = "") -> str:
        return "" if limit.get(key) is None else _text(limit[key], units, name, display)

    loads = (text(key, limit.get("units", ""), limit.name) for key in ("demand", "capacity"))
    return [*loads, limit.get("material", ""), text("temperature", "K"), text("position", "m")]


def margins(result: ResultRecord, display: Display) -> Listing:
    """Every limit, the least margin first, in numbers that a spreadsheet can use."""
    rows = []
    for limit in sorted(result.limits, key=lambda limit: -(limit.usage or 0)):
        units = limit.get("units", "")

        def shown(key: str, units: str, name: str = "", limit: Record = limit) -> float | None:
            return None if limit.get(key) is None else float(display.value(limit[key], units, name))

        margin = round(1 / limit.usage - 1, 6) + 0.0 if limit.usage else None
        loads = [shown(key, units, limit.name) for key in ("demand", "capacity")]
        where = [limit.get("material"), shown("temperature", "K"), shown("position", "m"), limit.get("leg")]
        where += [limit.get("time")] * ("timeline" in result)
        rows.append([limit.name, margin, *loads, display.unit(units, limit.name), *where])
    places = [f"temperature [{display.unit('K')}]", f"position [{display.unit('m')}]", "leg"]
    places += ["time [s]"] * ("timeline" in result)
    return Listing("Margins of safety", ["limit", "margin", "demand", "capacity", "units", "material", *places], rows)
