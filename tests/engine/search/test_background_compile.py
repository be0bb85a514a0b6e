import os
import subprocess
import sys
from pathlib import Path

import pytest

# One small kernel stands in for a search.
MODULE = """
from engine.search.compiler import WarmUp, kernel

@kernel
def double(x):
    return 2 * x

compile_kernels = WarmUp(lambda: double(1.0), last_kernel=double)
"""
SCRIPT = """
import sys, time, numba
numba.__version__ += sys.argv[1]
from tiny import compile_kernels, double
before = compile_kernels.at_hand
if sys.argv[1]:
    sys.exit(print(before))
compile_kernels.begin(niceness=0)
while not compile_kernels.at_hand:
    time.sleep(0.02)
compile_kernels()
print(before, double(2.0), "compiled here:", len(double.stats.cache_misses))
"""


@pytest.mark.slow
def test_another_process_compiles_for_later_starts_until_numba_is_upgraded(tmp_path):
    (tmp_path / "tiny.py").write_text(MODULE)
    folders = os.pathsep.join(map(str, [tmp_path, Path(__file__).parents[3]]))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": folders}

    def start(upgrade=""):
        command = [sys.executable, "-c", SCRIPT, upgrade]
        return subprocess.check_output(command, env=environment, text=True)

    assert start().strip() == "False 4.0 compiled here: 0"
    assert start().strip() == "True 4.0 compiled here: 0"
    assert start(upgrade=".post1").strip() == "False"
