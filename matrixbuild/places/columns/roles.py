"""The role of each column: as the user chose, else by its title, else by its cells."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from matrixbuild.attributes.hours import parse_hours
from matrixbuild.common.tables import Table
from matrixbuild.common.text import suggestion
from matrixbuild.errors import InputError, blaming
from matrixbuild.places.columns.contents import holds, is_angle, is_unique, mostly, sample
from matrixbuild.places.columns.titles import (
    SPARE_SPELLINGS,
    columns_by_role,
    hints_at,
    role_name,
    title_words,
)
from matrixbuild.places.place import KNOWN_COLUMNS

# The parts that opening hours may be spread over.
HOURS_PARTS = ("opens", "closes", "open_days")
ROLES = ("id", "name", "lat", "lon", "coordinates", *KNOWN_COLUMNS, *HOURS_PARTS)

Roles = dict[str, list[int]]


def check_roles(columns: Mapping[str, str]) -> dict[str, str]:
    """Spell each role as `ROLES` does, so that "hours" will do for "opening_hours"."""
    checked = {}
    for typed, title in columns.items():
        role = typed if typed in ROLES else role_name(typed)
        role = "coordinates" if role == "point" else role
        if role not in ROLES:
            hint = suggestion(typed, ROLES) or f"; write ROLE = TITLE, with {', '.join(ROLES)}"
            raise ValueError(f"{typed!r} is no role of a column{hint}")
        checked[role] = title
    return checked


def find_roles(table: Table, columns: Mapping[str, str]) -> Roles:
    """Each role's columns, the best first. A role that the user has ruled out has none."""
    chosen = {
        "point" if role == "coordinates" else role: [_position(table, title)] if title else []
        for role, title in columns.items()
    }
    taken = {at for positions in chosen.values() for at in positions}
    guessed = _untitled(table) if has_no_header(table) else _titled(table)
    if chosen.get("point"):
        guessed = {role: found for role, found in guessed.items() if role not in ("lat", "lon")}
    free = {role: [at for at in found if at not in taken] for role, found in guessed.items()}
    roles = {role: found for role, found in free.items() if found} | chosen
    if "opening_hours" not in roles and len(days := list(_day_columns(table, roles))) > 1:
        roles["day"] = days
    for role in ("last_entry", "closed", "opening_hours", "visit_min", "fee", "score"):
        if role not in roles and (found := list(_hinted(table, roles, role))):
            roles[role] = found
    return roles


def spare_roles(table: Table, roles: Roles, taken: Collection[int]) -> Roles:
    """The description and the link, among the columns that serve nothing else."""
    titles = {at: title_words(title) for at, title in enumerate(table.header) if at not in taken}
    spare: Roles = {}
    for role, spellings in SPARE_SPELLINGS.items():
        found = [at for word in spellings.split(", ") for at in titles if titles[at] == word]
        if role not in roles and (found := _borne_out(table, found, role)):
            spare[role] = found[:1]
    return spare


def _borne_out(table: Table, positions: list[int], role: str) -> list[int]:
    """Under any title but the role's own, the cells must fit: "When to go" may hold months."""
    own = title_words(role)
    return [
        at for at in positions if title_words(table.header[at]) == own or holds(table, at, role)
    ]


def has_no_header(table: Table) -> bool:
    return table.header[:1] == ("column 1",)


def days_in(title: str) -> str:
    """The days that a title such as "Pazartesi" or "Weekend hours" names, or nothing."""
    days = re.sub(r"(?i)[_()]|\b(opening|open|hours|times|saatleri|horaires|horario)\b", " ", title)
    days = re.sub(r"(?i)\b(opening|hours)\b", "", days)
    with suppress(ValueError):
        (rule,) = parse_hours(f"{days.strip()}: 09:00-10:00").rules
        return str(rule).removesuffix("09:00-10:00").strip()
    return ""


def _position(table: Table, title: str) -> int:
    if title not in table.header and title.isdecimal() and 1 <= int(title) <= len(table.header):
        return int(title) - 1
    with blaming("columns"):
        return table.index(title)


def _titled(table: Table) -> Roles:
    roles = columns_by_role(table.header)
    # "Hours" may be how long a visit takes, and "Opening" a year.
    lengths = [at for at in roles.get("opening_hours", ()) if _holds_lengths(table, at)]
    roles["opening_hours"] = [
        at
        for at in roles.get("opening_hours", ())
        if at not in lengths and not days_in(table.header[at])
    ]
    roles["visit_min"] = roles.get("visit_min", []) + lengths
    roles["closed"] = roles.get("closed", [])
    for at in [at for at in roles["closed"] if _holds_times(table, at)]:
        roles["closed"].remove(at)
        roles.setdefault("closes", []).append(at)
    roles["best_time"] = _borne_out(table, roles.get("best_time", []), "best_time")
    for role in HOURS_PARTS:
        roles[role] = [at for at in roles.get(role, ()) if holds(table, at, role)]
    if not (roles["opens"] and roles["closes"]):
        for role in ("opens", "closes"):
            roles[role] = [at for at in roles[role] if len(table.header[at]) > 4]
    return roles


def _holds_lengths(table: Table, at: int) -> bool:
    cells = sample(table, at)
    alone = len(title_words(table.header[at]).split()) == 1
    ranges = mostly(cells, lambda cell: ":" in cell or parse_hours(cell))
    return alone and not ranges and holds(table, at, "visit_min")


def _holds_times(table: Table, at: int) -> bool:
    return mostly(sample(table, at), re.compile(r"\d\d?(:\d\d)+( ?[APap][Mm])?").fullmatch)


def _untitled(table: Table) -> Roles:
    """Without a header, two columns of degrees side by side are latitude and longitude."""
    angles = [at for at in range(len(table.header)) if mostly(sample(table, at), is_angle)]
    if len(angles) > 2:
        fine = re.compile(r"[.,]\d{3}|°").search
        angles = [at for at in angles if any(map(fine, sample(table, at)))]
    roles: Roles = {}
    if len(angles) == 2 and angles[1] == angles[0] + 1:
        roles = {"lat": angles[:1], "lon": angles[1:]}
    if is_unique(table, 0) and all(row.cells[0].isdigit() for row in table.rows):
        roles["id"] = [0]
    return roles


def _free(table: Table, roles: Roles) -> Iterator[tuple[int, str]]:
    taken = {at for positions in roles.values() for at in positions}
    return ((at, title) for at, title in enumerate(table.header) if at not in taken)


def _day_columns(table: Table, roles: Roles) -> Iterator[int]:
    return (at for at, title in _free(table, roles) if holds(table, at, "day") and days_in(title))


def _hinted(table: Table, roles: Roles, role: str) -> Iterator[int]:
    if role == "opening_hours" and roles.keys() & {"day", "opens", "closes"}:
        return
    for at, title in _free(table, roles):
        # Nothing else looks like opening hours, so their title may be in any language.
        titled = role == "opening_hours" or hints_at(title, role)
        if titled and holds(table, at, role) and not _is_a_time_of_day(table, at, role):
            yield at


def _is_a_time_of_day(table: Table, at: int, role: str) -> bool:
    """A column "Time" with 09:30 and 14:00 says when a visit is, not how long."""
    late = re.compile(r"(0?[7-9]|[12]\d):\d\d").match
    return role == "visit_min" and any(map(late, sample(table, at)))


def refuse_rivals(table: Table, positions: list[int]) -> None:
    for at in positions[1:]:
        same_title = table.header[at].casefold() == table.header[positions[0]].casefold()
        if same_title and any(row.cells[at] != row.cells[positions[0]] for row in table.rows):
            raise InputError(
                f"{table.path}: two different columns are named {table.header[at]!r}; rename one"
            )
