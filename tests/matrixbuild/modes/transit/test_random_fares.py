"""Fares V2 on random feeds, against a pricing that tries every way to pay from the raw rows."""

import math
import random
from datetime import datetime, timedelta
from itertools import permutations, product

import pytest

from tests.matrixbuild.modes.transit.feeds import service, timetable_of, write
from tests.matrixbuild.modes.transit.oracle import seconds
from tests.matrixbuild.modes.transit.test_random_feeds import MIDNIGHT, random_feed

PLACE_KEYS = "network_id", "from_area_id", "to_area_id"


def add_fares(tables, rng):
    pick, stops = rng.choice, [stop["stop_id"] for stop in tables["stops"]]
    for route in tables["routes"]:
        route["network_id"] = pick("nnm")
    tables["calendar"].append(service("never", "0000000"))
    tables["stop_areas"] = [
        {"stop_id": stop, "area_id": pick("ab")} for stop in rng.sample(stops, 7)
    ]
    tables["timeframes"] = [
        {"timeframe_group_id": group, "start_time": start, "end_time": end, "service_id": days}
        for group, start, end, days in [
            ("t", "00:00:00", "09:30:00", "daily"),
            ("t", "09:30:00", "24:00:00", "never"),
            ("u", "09:20:00", "09:50:00", "daily"),
        ]
    ]
    amounts = {"p": 2, "q": 3.1, "r": 4.7, "s": 0.25, "t": -0.4}
    tables["fare_products"] = [{"fare_product_id": p, "amount": x} for p, x in amounts.items()]
    ranked = rng.random() < 0.5
    keys = product(["n", ""], ["a", ""], ["b", ""])
    tables["fare_leg_rules"] = [
        dict(zip(PLACE_KEYS, key, strict=True))
        | {f"{end}_timeframe_group_id": pick(["", "", "", "", "t", "u"]) for end in ("from", "to")}
        | {"leg_group_id": pick("gggh"), "fare_product_id": pick("pqr")}
        | ({"rule_priority": pick(["", 1, 2])} if ranked else {})
        for key in [*keys] * 2
    ]
    tables["fare_transfer_rules"] = [
        {"from_leg_group_id": first, "to_leg_group_id": then}
        | {"transfer_count": pick([-1, 1, 2]) if first == then else ""}
        | {"duration_limit": pick([600, 1500, 90_000]), "duration_limit_type": rng.randrange(4)}
        | {"fare_transfer_type": rng.randrange(3), "fare_product_id": pick(["", *"stq"])}
        for first, then in rng.choices([*product(["g", "h", ""], repeat=2), *["gg"] * 4], k=5)
    ]
    if rng.random() < 0.4:
        tables["fare_leg_join_rules"] = [{"from_network_id": "n", "to_network_id": "n"}]


class PlainFares:
    def __init__(self, tables):
        self.tables = tables
        self.amount = {row["fare_product_id"]: row["amount"] for row in tables["fare_products"]}
        self.network = {route["route_id"]: route["network_id"] for route in tables["routes"]}
        self.station = {
            s["stop_id"]: s.get("parent_station", s["stop_id"]) for s in tables["stops"]
        }

    def area(self, stop):
        areas = {row["stop_id"]: row["area_id"] for row in self.tables["stop_areas"]}
        return areas.get(stop) or areas.get(self.station[stop])

    def holds(self, group, minutes):
        return not group or any(
            (row["timeframe_group_id"], row["service_id"]) == (group, "daily")
            and seconds(row["start_time"])
            <= round(60 * minutes) % 86_400
            < seconds(row["end_time"])
            for row in self.tables["timeframes"]
        )

    def rules(self, leg):
        every = self.tables["fare_leg_rules"]
        ranked = "rule_priority" in every[0]
        own = self.network[leg[0].line], self.area(leg[0].from_stop), self.area(leg[-1].to_stop)

        def fits(rule, key, value):
            is_named = any(other[key] == value for other in every)
            return rule[key] == value or (not rule[key] and (ranked or not is_named))

        found = [
            rule
            for rule in every
            if all(fits(rule, *pair) for pair in zip(PLACE_KEYS, own, strict=True))
            and self.holds(rule["from_timeframe_group_id"], leg[0].depart)
            and self.holds(rule["to_timeframe_group_id"], leg[-1].arrive)
        ]
        top = max((rule.get("rule_priority") or 0 for rule in found), default=0)
        return [rule for rule in found if (rule.get("rule_priority") or 0) == top]

    def transfers(self, groups):
        every, columns = (
            self.tables["fare_transfer_rules"],
            ("from_leg_group_id", "to_leg_group_id"),
        )
        return [
            rule
            for rule in every
            if all(
                rule[c] == group or not (rule[c] or any(other[c] == group for other in every))
                for c, group in zip(columns, groups, strict=True)
            )
        ]

    def totals(self, legs, rules, at=1, since=0, taken=None, paid=None):
        """Every total for these rules of the legs. `taken` is the transfer rule before, if any."""
        prices = [self.amount[rule["fare_product_id"]] for rule in rules]
        paid = prices[0] if paid is None else paid
        if at == len(legs):
            return [max(paid, 0)]
        usable = []
        for rule in self.transfers([leg["leg_group_id"] for leg in rules[at - 1 : at + 1]]):
            groups = [*rule.values()][:2]
            goes_on = taken and groups == [*taken.values()][:2] and groups[0] == groups[1]
            first = since if goes_on else at - 1
            start = (
                legs[first][0].depart if rule["duration_limit_type"] < 2 else legs[first][-1].arrive
            )
            end = (
                legs[at][0].depart if rule["duration_limit_type"] in (1, 2) else legs[at][-1].arrive
            )
            count = rule["transfer_count"] if rule["transfer_count"] in (1, 2) else math.inf
            if round(60 * (end - start)) <= rule["duration_limit"] and at - first <= count:
                usable.append((count, first, rule))
        if not usable:
            return self.totals(legs, rules, at + 1, at, None, paid + prices[at])
        totals = []
        for count, first, rule in usable:
            if count == min(other[0] for other in usable):
                extra = [0, prices[at], 0 if taken else -prices[at - 1]][rule["fare_transfer_type"]]
                extra += self.amount.get(rule["fare_product_id"], 0)
                totals += self.totals(legs, rules, at + 1, first, rule, paid + extra)
        return totals

    def fare(self, rides):
        legs = [[rides[0]]]
        for ride in rides[1:]:
            before = legs[-1][-1]
            if (
                "fare_leg_join_rules" in self.tables
                and self.network[before.line] == self.network[ride.line] == "n"
                and self.station[before.to_stop] == self.station[ride.from_stop]
            ):
                legs[-1].append(ride)
            else:
                legs.append([ride])
        choices = product(*map(self.rules, legs))
        return min((x for rules in choices for x in self.totals(legs, rules)), default=math.nan)


def check_fares(seed, folder):
    """The number of journeys with a change and a known fare."""
    rng, changes = random.Random(seed), 0
    tables, places = random_feed(rng, 9 * 3600)
    add_fares(tables, rng)
    answers = timetable_of(write(folder / "feed.zip", tables), places=places).answers
    plain, every = PlainFares(tables), range(len(places))
    costs = answers.figures(every, every, MIDNIGHT + timedelta(hours=9), 41).cost
    for minute, (a, b) in product((0, 20, 40), permutations(every, 2)):
        if leg := answers.journey(a, b, datetime(2026, 3, 10, 9, minute)):
            expected = pytest.approx(plain.fare(leg.rides), nan_ok=True)
            assert leg.cost == expected and costs[minute, a, b] == expected, (seed, leg.rides)
            changes += len(leg.rides) > 1 and not math.isnan(leg.cost)
    return changes


def test_fares_are_the_least_that_the_rules_allow(tmp_path):
    assert sum(check_fares(seed, tmp_path) for seed in range(20)) > 200
