"""What each further trade gains."""

from collections.abc import Mapping
from html import escape

import plotly.graph_objects as go

from sparse_frontier.charts.parts import current_mark, line, marks
from sparse_frontier.charts.theme import BOUND, WORST_CASE, figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import trades
from sparse_frontier.study.text import number


def gains_figure(found: Mapping[int, Portfolio], view: View) -> go.Figure:
    units = view.units
    sign = "%"
    if view.choices.max_sharpe:
        values = {n: x.worst_case_sharpe for n, x in found.items()}
        measure = f"{units.ratio} after γ ({units.time})"
        sign = ""
    elif view.choices.min_risk:
        values = {n: x.volatility for n, x in found.items()}
        measure = f"{units.risk} ({units.percent})"
    else:
        values = {n: x.worst_case_return for n, x in found.items()}
        measure = f"Worst-case expected {units.gain} ({units.percent})"

    def hover(n: int) -> str:
        gain = f" ({values[n] - values[n - 1]:+.2f} from the last trade)" if n - 1 in values else ""
        made = trades(found[n].holdings, view.choices.asset_table)
        moves = "".join(f"<br>{escape(name)} {100 * x:+.1f}%" for name, x in made.items())
        return f"Within {count(n, 'trade')}: {number(values[n])}{sign}{gain}{moves}"

    traces = [line(list(values), list(values.values()), "", WORST_CASE)]
    for name, colour, proven in (("Proven", WORST_CASE, True), ("Best found", BOUND, False)):
        if alike := [n for n in found if found[n].proven == proven]:
            traces.append(
                marks(alike, [values[n] for n in alike], name, colour, list(map(hover, alike)))
            )
    if (own := view.choices.max_trades) in values:
        traces.append(current_mark([own], [values[own]], "Your limit", [hover(own)]))
    return figure(traces, "Max trades", measure, height=300, xaxis={"dtick": 1})
