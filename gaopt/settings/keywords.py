"""For editors. scripts/write_keywords.py writes this file from the settings."""

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict

import gaopt.preferences

Time = str | float | dt.time | dt.datetime


class WishesKeywords(TypedDict, total=False):
    budget: float | None
    only: str | int | Sequence[str | int] | None
    skip: str | int | Sequence[str | int] | None
    places: str | Mapping[str, object] | Sequence[str | Mapping[str, object]] | None
    seed: int | None
    time_limit: float | None
    threads: int | None


class SolveKeywords(WishesKeywords, total=False):
    start: str | int | None
    end: str | int | None
    round_trip: bool | None
    objective: Literal["paper", "balanced", "distance", "time", "cost"] | None
    weights: Mapping[str, float] | None
    skip_unreachable: bool | None
    solver: Literal["auto", "exact", "eax", "paper"] | None
    prove: bool | None
    paper: Mapping[str, object] | None
    selection: Literal["random", "tournament", "modified-tournament"] | None
    crossover: Literal["cox", "cx", "cx-random", "pmx", "ox", "lox"] | None
    mutation: Literal["adaptive-swap", "swap"] | None
    mutation_rate: float | None
    population: int | None
    generations: int | None
    preferences: "str | Path | gaopt.preferences.Model | Mapping[str, object] | None"
    context: Mapping[str, str | float | bool] | None
    preference_weights: Mapping[str, float] | None


class PlanKeywords(WishesKeywords, total=False):
    aim: Literal["worth", "score"] | None
    alternatives: int | None
    days: int | None
    date: str | dt.date | None
    trip_id: str | None
    day_start: Time | Sequence[Time] | None
    day_end: Time | Sequence[Time] | None
    even_days: bool | None
    hotel: str | int | Sequence[str | int] | None
    choose_hotel: bool | None
    arrive_at: str | int | None
    leave_from: str | int | None
    start: str | int | None
    meal: str | dt.time | Literal[False] | Sequence[str | dt.time] | None
    meal_min: float | None
    party: int | None
    children: str | int | Sequence[int] | None
    pace: Literal["easy", "steady", "full"] | None
    passes: str | Mapping[str, object] | Sequence[str | Mapping[str, object]] | None
    taxi_seats: int | None
    visit_min: float | None
    must_see: str | int | Sequence[str | int] | None
    booked: Mapping[str, Time] | Mapping[int, Time] | None
    on_day: Mapping[str, str | int | dt.date] | Mapping[int, str | int | dt.date] | None
    unknown_hours: Literal["cautious", "open"] | None
    category_weights: Mapping[str, float] | None
    preferences: "str | Path | gaopt.preferences.Model | Mapping[str, object] | None"
    context: Mapping[str, str | float | bool] | None
    preference_weights: Mapping[str, float] | None
    remedies: int | None
    modes: str | Sequence[Literal["walk", "bicycle", "transit", "taxi"]] | None
    max_walk_km: float | None
    max_walk_day_km: float | None
    walk_kmh: float | None
    step_free: bool | None
    transit_saves_min: float | None
    taxi_saves_min: float | None
    on_time: float | None
    transit_fare: float | None
    same_weekday: bool | None
    earlier: "str | PathLike[str] | Mapping[str, object] | gaopt.Plan | None"
    keep: bool | None
    today: int | None
    now: Time | None
    at: str | int | None
    seen: str | int | Sequence[str | int] | None
    eaten: str | int | Sequence[int] | None
    ratings: Mapping[str, float] | Mapping[int, float] | None
    spent: float | None
    rain: bool | None
    rain_days: str | int | Sequence[int] | None
