"""Puts the rest of the tree inside the wheel's package. An editable install needs no copy."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BESIDE_THE_PACKAGE = (".streamlit/config.toml", "app.py", "data", "engine", "pages")


class TreeHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in BESIDE_THE_PACKAGE:
                build_data["force_include"][name] = f"sparse_frontier/{name}"
