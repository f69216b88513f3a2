"""Let a package load each of its parts when that is first used."""

import importlib
import sys
from collections.abc import Callable, Collection, Mapping
from typing import Any


def on_first_use(
    package: str, homes: Mapping[str, Collection[str]], subpackages: Collection[str] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, given the names that each of its modules holds."""
    loaded = vars(sys.modules[package])
    home_of = {name: home for home, names in homes.items() for name in names}

    def load(name: str) -> Any:
        if name in subpackages:
            return importlib.import_module(f"{package}.{name}")
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        loaded[name] = getattr(importlib.import_module(f"{package}.{home_of[name]}"), name)
        return loaded[name]

    return load, lambda: sorted({*loaded, *home_of, *subpackages})
