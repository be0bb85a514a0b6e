import ast
import inspect
import os
import subprocess
import sys
from importlib.util import module_from_spec, resolve_name, spec_from_file_location
from pathlib import Path
from unittest import mock

import pytest

from engine.search import compiler

# Two small kernels stand in for the search, which would take far longer to compile twice.
SCRIPT = """
import numpy as np
from engine.search import cholesky, compiler
warm_up = compiler.WarmUp(lambda: cholesky.Cholesky(np.eye(2)).solve(np.ones(2)))
print(warm_up(), cholesky.Cholesky(4 * np.eye(2)).solve(np.ones(2)))
"""


@pytest.mark.slow
def test_a_damaged_cache_is_rebuilt_with_a_note(tmp_path):
    def start():
        return subprocess.check_output(
            [sys.executable, "-c", SCRIPT],
            cwd=Path(__file__).parents[3],
            env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)},
            text=True,
        ).strip()

    assert start() == "None [0.25 0.25]"
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert start().endswith("damaged, so it was compiled again. [0.25 0.25]")
    assert start() == "None [0.25 0.25]"


def test_every_module_that_kernels_take_constants_from_is_in_their_cache_key():
    for module in {kernel.py_func.__module__ for kernel in compiler._kernels}:
        tree = ast.parse(inspect.getsource(sys.modules[module]))
        for node in tree.body:
            if isinstance(node, ast.ImportFrom) and any(name.name.isupper() for name in node.names):
                source = resolve_name("." * node.level + node.module, module.rpartition(".")[0])
                assert source == compiler.__name__ or any(
                    k.py_func.__module__ == source for k in compiler._kernels
                ), source


DEBUGGING = """
from engine import *
market = market_from_moments([3, 4, 1], [[100, 20, 0], [20, 100, 0], [0, 0, 90]], "ABC")
invested = Constraints(mandate=Mandate(fully_invested=True, min_weight=0.1))
for constraints in (Constraints(), invested):
    best = solve(market, Setting(MaxReturn(8), max_assets=2), constraints)
    print(best.proven, *best.holdings)
"""


def test_both_searches_run_as_plain_python_for_debugging():
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", DEBUGGING]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[3], env=environment)
    assert printed.decode().splitlines() == ["True B A", "True B A"]


def test_a_change_to_the_compilers_flags_changes_the_cache_key(tmp_path):
    source, names = inspect.getsource(compiler), set()
    for name, text in {"same": source, "other": source.replace(', "nsz"', "")}.items():
        (tmp_path / f"{name}.py").write_text(text, "utf-8")
        spec = spec_from_file_location(name, tmp_path / f"{name}.py")
        with mock.patch.dict(sys.modules, {name: (module := module_from_spec(spec))}):
            spec.loader.exec_module(module)
        names.add(module._fingerprint(compiler.__name__))
    assert len(names) == 2
