import os
import subprocess
import sys
from pathlib import Path

# One small kernel stands in for a search.
MODULE = """
from engine.search.compiler import WarmUp, kernel

@kernel
def double(x):
    return 2 * x

compile_kernels = WarmUp(lambda: double(1.0), last_kernel=double)
"""
SCRIPT = """
import time
from tiny import compile_kernels, double
before = compile_kernels.at_hand
compile_kernels.begin(niceness=0)
while not compile_kernels.at_hand:
    time.sleep(0.02)
compile_kernels()
print(before, double(2.0), "compiled here:", len(double.stats.cache_misses))
"""


def test_another_process_compiles_and_a_later_start_finds_its_work(tmp_path):
    (tmp_path / "tiny.py").write_text(MODULE)
    folders = os.pathsep.join(map(str, [tmp_path, Path(__file__).parents[3]]))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": folders}

    def start():
        return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True)

    assert start().strip() == "False 4.0 compiled here: 0"
    assert start().strip() == "True 4.0 compiled here: 0"
