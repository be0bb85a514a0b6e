"""Adds the launcher to the wheel, but not to an editable install, where a copy would go stale."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LauncherHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in ("__init__.py", "__main__.py"):
                build_data["force_include"][f"launcher/src/sparse_frontier/{name}"] = name
