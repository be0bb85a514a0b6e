"""The dashboard's settings as a command and as Python, which give the same figures."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import Cleaning, Reading
from sparse_frontier.study.options import BacktestOptions, Choices, WalkOptions
from sparse_frontier.study.sharing.keywords import AsFlags, InPython, Keywords, keywords_of
from sparse_frontier.study.units import units_of

SCENARIO_FILE = "scenario.json"
# The options of a walk forward that each method takes.
_WALK_OPTIONS = {"backtest": BacktestOptions.declared(), "compare": WalkOptions.declared()}


@dataclass(frozen=True)
class Code:
    """A call of one method of `Study`, which is also the command of that name."""

    method: str
    files: Sequence[str]
    keywords: Keywords
    with_scenario: bool  # the settings are in `SCENARIO_FILE`

    def command(self, program: str) -> str:
        """For a POSIX shell."""
        files = (f"./{name}" if name.startswith("-") else name for name in self.files)
        words = [program, self.method, *map(shlex.quote, files)]
        if self.with_scenario:
            words.append(f"--scenario {SCENARIO_FILE}")
        words += [AsFlags().given(name, value) for name, value in self.keywords.items()]
        return " ".join(words)

    def python(self) -> str:
        arguments = [repr(self.files[0] if len(self.files) == 1 else list(self.files))]
        arguments += [InPython().given(name, value) for name, value in self.keywords.items()]
        maker = "Study"
        if self.with_scenario:
            maker = "Study.from_scenario"
            arguments.insert(0, repr(SCENARIO_FILE))
        return (
            f"from sparse_frontier import Study\n\nstudy = {maker}({', '.join(arguments)})\n"
            f"print(study.{self.method}())"
        )


def code_for(
    method: str, choices: Choices, table: ReturnsTable, files: Sequence[str], loading: Keywords
) -> Code:
    """`loading` are the keywords that make `table` from `files`."""
    if _needs_scenario(method, choices):
        return Code(method, files, loading, with_scenario=True)
    # The dashboard passes over pins that the data lacks, and a keyword would be refused.
    always, never = (
        [x for x in pins if x in table.names] for pins in (choices.always, choices.never)
    )
    known = replace(choices, always=tuple(always), never=tuple(never))
    unused = BacktestOptions.declared().keys() - _WALK_OPTIONS.get(method, {}).keys()
    settings = keywords_of(known, units_of(table, choices).years)
    used = {name: value for name, value in settings.items() if name not in unused}
    return Code(method, files, loading | used, with_scenario=False)


def _needs_scenario(method: str, choices: Choices) -> bool:
    """What is private stays out of text that is made to be pasted, and the rest has no flag."""
    private = (name for name, option in Choices.declared().items() if option.private)
    if any(getattr(choices, name) for name in private):
        return True
    if method == "compare":
        return bool(choices.recipes or choices.hidden_recipes)
    return method == "backtest" and choices.paper_protocol


def loading_keywords(*options: Reading | Cleaning) -> Keywords:
    """Those that differ from their defaults."""
    found: Keywords = {}
    for each in options:
        for field in fields(each):
            value = getattr(each, field.name)
            if value != field.default:
                found[field.name] = list(value) if isinstance(value, tuple) else value
    return found
