"""In a clone, `import engine` and `import data` give this package's own modules.

Loaded a second time under a short name, a module would have its kernels compiled twice, and its
errors would slip past `except`.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_PREFIX = "sparse_frontier."


def allow_short_name(package: str) -> None:
    """Make `package` and everything in it another name for `sparse_frontier.<package>`."""
    sys.meta_path.insert(0, _Submodules(package))
    _alias(package)


def _alias(name: str) -> None:
    """Its loaded submodules too: importing one later would hide a function of the same name."""
    sys.modules[name] = import_module(_PREFIX + name)
    for full_name, module in sys.modules.copy().items():
        if full_name.startswith(f"{_PREFIX}{name}."):
            sys.modules[full_name.removeprefix(_PREFIX)] = module


class _Submodules(MetaPathFinder, Loader):
    def __init__(self, package: str) -> None:
        self._package = package

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname.startswith(f"{self._package}.") and find_spec(_PREFIX + fullname):
            return ModuleSpec(fullname, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        _alias(module.__name__)
