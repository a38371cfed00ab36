"""Changing a TOML file's values, and keeping its comments and layout."""

import codecs
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, Item, Table

from matrixbuild.common.decoding import decode


def edit_toml(file: Path, changes: Mapping[str, Any]) -> bytes:
    """The new content of a file, which need not exist yet. A change to None removes the key."""
    content = file.read_bytes() if file.exists() else b""
    text = decode(file, content)
    document = tomlkit.parse(text.replace("\r\n", "\n").rstrip("\n") + "\n" if text else "")
    for key, value in changes.items():
        _put(document, key, value)
    edited = tomlkit.dumps(document).replace("\n", "\r\n" if "\r\n" in text else "\n")
    return edited.encode("utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8")


def _put(table: MutableMapping[str, Any], key: str, value: Any) -> None:
    old = table.get(key)
    if isinstance(old, Table) and isinstance(value or {}, Mapping):
        for inner in dict.fromkeys([*old, *(value or {})]):
            _put(old, inner, (value or {}).get(inner))
    elif isinstance(old, Array) and _comments_in(old) and isinstance(value, list):
        _refill(old, list(map(_inline, value)))
    elif isinstance(old, AoT) and value:
        _refill_tables(old, value)
    elif value is None:
        _remove(table, key)
    elif old != value:
        table[key] = _one_to_a_line(value) if _is_tables(value) else value


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _inline(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update(value)
    return table


def _one_to_a_line(tables: list[Any]) -> Array:
    array = tomlkit.array()
    array.extend(map(_inline, tables))
    return array.multiline(True)


def _refill_tables(tables: AoT, values: list[dict[str, Any]]) -> None:
    """A table is known by its name, and keeps its remarks while that stays."""
    wanted = {value["name"]: value for value in values}
    for at, table in reversed(list(enumerate(tables))):
        if value := wanted.pop(table.get("name"), None):
            for key in dict.fromkeys([*table, *value]):
                _put(table, key, value.get(key))
        else:
            del tables[at]
    for value in wanted.values():
        tables.append(tomlkit.item(value))


def _refill(array: Array, values: list[Any]) -> None:
    """Items that stay keep their lines, and so the remarks beside them."""
    comments = _comments_in(array)
    at = 0
    while at < len(array) or at < len(values):
        if at == len(array) or (array[at] in values[at + 1 :] and array[at] != values[at]):
            array.insert(at, values[at])
        elif at == len(values) or array[at] != values[at]:
            del array[at]
            continue
        at += 1
    for lost in (comment for comment in comments if comment not in array.as_string()):
        array.trivia.trail += f"{lost}\n"


def _remove(table: Any, key: str) -> None:
    """A remark on the key's line stays behind, on a line of its own."""
    if key not in table:
        return
    container = table.value if isinstance(table, Table) else table
    old: Any = container.item(key)
    comments = [*_comments_in(old), *filter(None, [old.trivia.comment])]
    at = next(at for at, (_, item) in enumerate(container.body) if item is old)
    del table[key]
    if comments:
        container.body[at] = None, tomlkit.comment("\n".join(comments).removeprefix("#").lstrip())


def _comments_in(item: Item) -> list[str]:
    """Those among the lines of an array."""
    groups = item._value if isinstance(item, Array) else []
    return [group.comment.as_string().strip() for group in groups if group.comment]
