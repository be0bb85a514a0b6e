"""R's leaps, the classical best-subset regression, which finds the whole path as we do.

With X'X = D and X'y = r, a subset's explained sum of squares is its H². So the best regression of
each size is the best portfolio of that size. Starting R and passing the data are not timed.
"""

import shutil
import subprocess

import numpy as np

from sparse_frontier.engine import Market

from .cases import Case
from .outcome import Outcome

STARTUP_SECONDS = 2.0
SCRIPT = """
library(leaps)
table <- as.matrix(read.table(file("stdin")))
n <- ncol(table) - 1
start <- Sys.time()
fit <- regsubsets(table[, 1:n], table[, n + 1], intercept = FALSE, nvmax = n, really.big = TRUE)
cat(as.numeric(Sys.time() - start, units = "secs"), "\\n")
write.table(1 * summary(fit)$which[, colnames(table)[1:n]], row.names = FALSE, col.names = FALSE)
"""


def leaps_version() -> str | None:
    if shutil.which("Rscript") is None:
        return None
    command = ["Rscript", "-e", 'cat(format(packageVersion("leaps")))']
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout or None


def leaps(market: Market, _: Case, cap: float, __: int) -> Outcome:
    n = market.n_assets
    if n < 2:
        return Outcome(0.0, stopped="needs two assets")
    factor = np.linalg.cholesky(market.correlation(np.arange(n)))
    target = np.linalg.solve(factor, market.asset_sharpe)
    # Two more rows leave a residual, as a regression must have.
    table = np.zeros((n + 2, n + 1))
    table[:n, :n], table[:n, n], table[n:, n] = factor.T, target / np.linalg.norm(target), 1.0
    try:
        printed = subprocess.run(
            ["Rscript", "-e", "; ".join(SCRIPT.strip().splitlines())],
            input="\n".join(" ".join(map(repr, row)) for row in table.tolist()) + "\n",
            capture_output=True,
            text=True,
            check=True,
            timeout=min(cap, 1e6) + STARTUP_SECONDS,
        ).stdout.splitlines()
    except subprocess.TimeoutExpired:
        return Outcome(cap, stopped="timeout")
    if float(printed[0]) > cap:
        return Outcome(cap, stopped="timeout")
    supports = [[i for i, flag in enumerate(row.split()) if flag == "1"] for row in printed[1:]]
    return Outcome(float(printed[0]), [[], *supports])
