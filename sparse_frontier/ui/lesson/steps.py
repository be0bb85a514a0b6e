"""The steps of the lesson. All use the sample, and a test checks each claim against its page."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.presets import with_preset


@dataclass(frozen=True)
class Step:
    title: str
    page: str
    text: str  # Markdown: what to look at, and what to try
    choices: Choices
    tab: str | None = None
    widgets: Mapping[str, object] = field(default_factory=dict)  # the page's own, by key
    mandate: str | None = None  # a preset
    chart_height: int = 390  # what the page leaves of a 1366 × 768 projector, in pixels

    def choices_on(self, table: ReturnsTable) -> Choices:
        return with_preset(self.choices, self.mandate, table) if self.mandate else self.choices

    @property
    def page_state(self) -> dict[str, object]:
        return {**self.widgets, **({f"{self.page} tab": self.tab} if self.tab else {})}


_SIX = Choices(risk_budget=15.0, gamma=0.2, beta=0.2)
# The default pair follows the holdings, and at a high γ there are none.
_PAIR = {"ellipse Across": "UNH", "ellipse Up": "LLY"}
# A high β makes one more holding dear, which is what the pruning rule exploits.
_DEAR = replace(_SIX, beta=1.2)
_TREE = {"tree assets": 6, "tree drop rate": 0}

STEPS = (
    Step(
        "Free holdings",
        "portfolio",
        "With β at 0 a holding costs nothing, so the optimum holds all **20** stocks, long and "
        "short. Note its in-sample Sharpe ratio, **1.57**, and how small many of the bars are.",
        replace(_SIX, beta=0.0),
        chart_height=270,
    ),
    Step(
        "A price for each holding",
        "portfolio",
        "Now each holding must add 0.2% a year. Only **6** do, yet the in-sample Sharpe ratio is "
        "**1.54**, or 98% of what twenty gave. Move β to see others come and go.",
        _SIX,
        chart_height=300,
    ),
    Step(
        "The staircase of β",
        "sparsity",
        "Each step is a range of β with one best portfolio. The stairs go from **8** holdings "
        "straight to **6**: no β holds seven. Click a step to hold it.",
        _SIX,
        tab="Holdings by β",
    ),
    Step(
        "Why these six",
        "bounds",
        "Every holding's bar is above the line of β, and every other stock's is below it. **MSFT** "
        "is the closest call among those held: raise β past **0.46** and it leaves.",
        _SIX,
        tab="Drop or add",
    ),
    Step(
        "The frontier",
        "frontier",
        "For each risk budget, the upper line is the return to expect, and the lower one is what "
        "is left if the means are as wrong as γ allows. With more risk, more holdings earn their "
        "β. Click a point to take its budget.",
        _SIX,
        tab="Risk and return",
        widgets={"frontier view": "Your frontier", "frontier zoom": False},
    ),
    Step(
        "Robustness",
        "frontier",
        "The true means of these two stocks may lie anywhere in the ellipse. Raise γ: the worst "
        "case slides towards cash, but **the mix stays the same**. By **1.3** the ellipse covers "
        "cash, so the pair no longer beats it. Six stocks still do, but by **1.5** none is held.",
        replace(_SIX, gamma=0.5),
        tab="What γ does",
        widgets={**_PAIR, "gamma view": "To the means"},
    ),
    Step(
        "A γ that changes the mix",
        "frontier",
        "The diagonal set doubts each asset's mean on its own, so a hedge earns no trust. As γ "
        "grows, the **short sale goes** and the weights even out, and the cross-validated ratio "
        "**rises**, though that may be chance.",
        replace(_SIX, uncertainty="diagonal", gamma=1.1, beta=0.0, max_assets=6),
        tab="What γ does",
        widgets={"gamma view": "To the portfolio"},
    ),
    Step(
        "Branch and bound",
        "search",
        "Each node holds a stock (+) or drops it (−). The search explores **23** nodes, in grey, "
        "and each makes two more, so the numbers run to **46**. Bounds cut the others off, and "
        "prove the best of all 64 sets. Press Start, then Next, to replay it.",
        _DEAR,
        tab="Step through the tree",
        widgets={**_TREE, "tree pruning": False},
        chart_height=355,
    ),
    Step(
        "The pruning rule",
        "search",
        "The paper's rule cuts a branch that cannot pay for one more holding: the orange squares. "
        "The same answer now takes **12** nodes. Switch the rule off and on to compare.",
        _DEAR,
        tab="Step through the tree",
        widgets={**_TREE, "tree pruning": True},
        chart_height=355,
    ),
    Step(
        "Cross-validation",
        "sparsity",
        "The in-sample curve rises with every holding. On data that the fit never saw, every size "
        "does far worse, and **equal weights** beat them all, though that may be chance.",
        _SIX,
        tab="Best by size",
    ),
    Step(
        "Promised and realised",
        "backtest",
        "The best six stocks of five past years are held for a quarter, again and again. They "
        "realised far less than their “worst case” promised: “proven optimal” is about the past.",
        replace(_SIX, beta=0.0, max_assets=6, window=1260, hold=63),
        tab="Promised and realised",
        chart_height=260,
    ),
    Step(
        "Limits curb the fit",
        "portfolio",
        "Only the limits differ from step 2: no short sales, no cash, and 2% to 20% in each "
        "holding. The in-sample Sharpe ratio falls from 1.54 to **1.18**, and the cross-validated "
        "one rises from 0.55 to **0.75**. That is within its error, and one fit of five "
        "could not meet T, so its fold was spent in cash.",
        _SIX,
        mandate="long-only",
        chart_height=275,
    ),
    Step(
        "What a comparison can show",
        "compare",
        "Every strategy is tested on the same unseen data. Several close the gap to equal weights, "
        "yet **none can be told from them**: every bar crosses their line. A history shows which "
        "fits flatter most, but seldom crowns a winner. So weigh risk, cost and holdings too.",
        _SIX,
    ),
)
