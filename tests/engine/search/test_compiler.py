import ast
import inspect
import os
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

from engine.search import compiler

# Two small kernels stand in for the search, which would take far longer to compile twice.
SCRIPT = """
import numpy as np
from engine.search import cholesky, compiler
warm_up = compiler.WarmUp(lambda: cholesky.Cholesky(np.eye(2)).solve(np.ones(2)))
print(warm_up(), cholesky.Cholesky(4 * np.eye(2)).solve(np.ones(2)))
"""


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
                assert any(k.py_func.__module__ == source for k in compiler._kernels), source
