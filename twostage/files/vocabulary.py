"""The words by which people name tables and columns."""

import re
from collections.abc import Iterable

from .sheet import Value, key, tidy


def _set(text: str) -> frozenset[str]:
    return frozenset(phrase.strip() for phrase in text.split(","))


KINDS = {
    "plant": _set("plant, plants, factory, factories, supplier, suppliers, 공장"),
    "warehouse": _set(
        "warehouse, warehouses, depot, depots, dc, dcs, wh, hub, hubs, facility, facilities, "
        "distribution center, distribution centers, distribution centre, distribution centres, "
        "창고, 물류창고, 물류센터"
    ),
    "customer": _set(
        "customer, customers, client, clients, market, markets, store, stores, retailer, retailers, "
        "고객, 수요지, 거래처"
    ),
}
LEGS = {"inbound": ("plant", "warehouse"), "outbound": ("warehouse", "customer")}
TABLES = ("plants", "warehouses", "customers", "inbound", "outbound")

NAME = _set("name, names, 이름, 명칭, 공장명, 창고명, 고객명")
PLACE = _set("site, location, city, town, place, label, 도시, 지역")
ID = _set("id, code, no, number, key, 번호, 코드")
FROM = _set("from, origin, source, 출발, 출발지")
TO = _set("to, destination, dest, target, 도착, 도착지")
COLUMNS = {
    "fixed_cost": _set(
        "fixed cost, fixed costs, fixedcost, fixed, fixed charge, opening cost, setup cost, set up cost, "
        "고정비, 고정비용, 고정 비용"
    ),
    "capacity": _set("capacity, capacities, cap, throughput, 용량, 처리용량, 생산능력, 생산용량"),
    "demand": _set("demand, demands, 수요, 수요량"),
    "latitude": _set("latitude, lat, 위도"),
    "longitude": _set("longitude, lon, lng, 경도"),
    "x": _set("x coordinate, x coord, xcoord, coord x, easting, x좌표"),
    "y": _set("y coordinate, y coord, ycoord, coord y, northing, y좌표"),
    "cost": _set("cost, costs, unit cost, cost per unit, 비용, 단가, 운송비, 수송비"),
}
# These count only as the whole header, and only when no column has one of the words above.
VAGUE = {
    "fixed_cost": _set("cost, costs, annual cost, rent, 비용"),
    "capacity": _set("supply, limit, max, maximum, max volume, max output, max supply, 공급량"),
    "demand": _set("quantity, qty, volume, requirement, requirements, orders, units, 수량"),
    "longitude": _set("long"),
    "x": _set("x"),
    "y": _set("y"),
    "cost": _set("rate, freight, freight rate, price, tariff, 운임"),
}
# These make a header something else: "minimum throughput", "demand growth", "cost per km".
VETOES = {
    "capacity": _set("min, minimum, cost, costs, used, utilization, utilisation"),
    "demand": _set("growth, share"),
    "cost": _set("total, fixed, km, mile"),
}
PLANT_LIMIT = _set("max, maximum, limit, supply, output, production, available, 생산량, 공급량")
TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|합 ?계|총 ?계|소 ?계|총합|summe|gesamt)"
    r"( (demand|capacity|fixed costs?|costs?))? ?(\(.*\))? ?:?"
)
SCALE = re.compile(r"000|thousand|million|billion|\bk ?[$€£]|[$€£] ?[km]\b|[천만억] ?원", re.IGNORECASE)


def words(header: Value | None) -> str:
    """A header's bare words: FixedCost_EUR (per year) becomes fixed cost eur."""
    text = key(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", tidy(header)[:200]))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", " ", text)))


def mentions(text: str, phrases: Iterable[str]) -> bool:
    return any(f" {phrase} " in f" {text} " for phrase in phrases)


def is_total(name: Value | None) -> bool:
    return bool(TOTAL.fullmatch(key(name)))


def columns_for(role: str, headers: dict[int, str]) -> list[int]:
    """The columns whose headers fit a role best. More than one is a tie."""
    headers = {c: text for c, text in headers.items() if not mentions(text, VETOES.get(role, ()))}
    exact = [c for c, text in headers.items() if text in COLUMNS[role]]
    vague = [c for c, text in headers.items() if text in VAGUE.get(role, ())]
    return exact or [c for c, text in headers.items() if mentions(text, COLUMNS[role])] or vague


def name_columns(owners: frozenset[str], headers: dict[int, str], alone: bool = True) -> list[int]:
    """The columns that could name a place ("depot name", "depot", "depot id"), the likeliest first.

    If the table is of one kind `alone`, then "name", "city" and "id" will do as well.
    """
    prefixes = [f"{owner} " for owner in owners] + (["", *(f"{word} " for word in PLACE)] if alone else [])
    ranks = [
        {f"{owner} {word}" for owner in owners for word in NAME} | (NAME if alone else set()),
        owners,
        {prefix + word for prefix in prefixes for word in NAME}
        | {p + word for p in prefixes for word in PLACE},
        {prefix + word for prefix in prefixes for word in ID},
    ]
    return list(dict.fromkeys(c for rank in ranks for c, text in headers.items() if text in rank))


def table_named(title: str) -> tuple[str | None, bool]:
    """Which table a sheet's or file's name stands for, and whether it says nothing else."""
    if key(title) == "about":
        return "about", True
    for part in reversed(title.split(" - ")):  # a sheet downloads as "Book - plants.csv"
        text = words(part)
        legs = [leg for leg in LEGS if mentions(text.replace(" bound", "bound"), [leg])]
        kinds = tuple(kind for kind, phrases in KINDS.items() if mentions(text, phrases))
        legs = legs or [leg for leg, ends in LEGS.items() if ends == kinds]
        if len(legs) == 1:
            return legs[0], key(title) == legs[0]
        if len(kinds) == 1:
            return kinds[0] + "s", key(title) in KINDS[kinds[0]]
        if text in COLUMNS["demand"]:
            return "customers", False
    return None, False
