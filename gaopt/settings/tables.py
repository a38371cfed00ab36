"""A setting that is a list of tables. A flag gives each as text, in TOML or in JSON."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import BeforeValidator

from matrixbuild.common.settings import DEEP_KEY


def several_tables(example: str) -> BeforeValidator:
    def tables(
        given: str | Mapping[str, object] | Sequence[str | Mapping[str, object]],
    ) -> list[Any]:
        if isinstance(given, list | tuple):
            return [table for part in given for table in tables(part)]
        if not isinstance(given, str):
            return [given]
        if DEEP_KEY.search(given):
            raise ValueError(f"a key has too many parts; write each as {example}")
        for read in (json.loads, lambda text: tomllib.loads(f"value = {text}")["value"]):
            with suppress(ValueError, RecursionError):
                found = read(given)
                return found if isinstance(found, list) else [found]
        raise ValueError(f"write each as {example}, not {given[:80]!r}")

    return BeforeValidator(tables)
