"""Lines that multiply out like any other, but whose words say that they are not owned today."""

from collections.abc import Iterator

from ...common import listed, quoted
from .headings import says
from .labels import NOT_HELD, SHORT_TITLE, is_called, mentions
from .line import Line
from .remarks import Remarks
from .sections import Section

_STATUS = ".*(status|state)"
_OWNED = r"open|active|held|hold(ing)?|own(ed)?|vested|settled|current|long|normal|ok"
_DAY_OF_SALE = "(date)?(sold|sale|sell|disposal|disposed|exit|closed)(date|on)?"
_GONE = r"^(sold|closed(?!.end)|exited|unvested|cancell?ed)\b"
_QUALIFIED = (
    r"\b(sold|closed(?!.end)|short(?!.(term|dur))|not yet|un(vested|filled|settled)|pending"
    r"|orders?|watch\w*|wish\w*|cancel\w*|expired|former|previous|proposed|planned|hypothetical"
    r"|model|target(?!.(date|ret))|simulated|paper trad\w+)\b"
)


def without_unowned(section: Section, lines: list[Line], remarks: Remarks) -> list[Line]:
    """Without the lines that are plainly not held. Any that may not be are unexplained."""
    if section.lists_transactions:
        return lines
    headings = list(enumerate(section.headings))
    statuses = [j for j, heading in headings if says(heading, _STATUS)]
    sale_days = [j for j, heading in headings if says(heading, _DAY_OF_SALE)]

    def is_unowned(line: Line) -> bool:
        words = [line.title, *(line.cells[j] for j in statuses)]
        was_sold = any(section.grid.dates[line.row, j] for j in sale_days)
        return was_sold or any(is_called(text, NOT_HELD) for text in words)

    unowned = [line for line in lines if line.holds and is_unowned(line)]
    if unowned:
        remarks.notes.append(
            f"Listed as sold, unvested, watched or on order, so not held: {listed(unowned, 5)}."
        )
    rows = {line.row for line in unowned}
    kept = [line for line in lines if line.row not in rows]
    doubtful = list(_qualified([x for x in kept if x.figures.get("shares", 0.0) > 0], statuses))
    if doubtful:
        remarks.unexplained.append(
            f"Read as owned, but the file may say otherwise: {listed(doubtful, 4)}. Empty the row "
            "of any that you do not hold, and give a minus to any that is sold short."
        )
    return kept


def _qualified(lines: list[Line], statuses: list[int]) -> Iterator[str]:
    """Each line whose title or remark raises a doubt, or whose status is unlike the owned ones."""
    telling = [j for j in statuses if any(is_called(line.cells[j], _OWNED) for line in lines)]
    for line in lines:
        words = [line.cells[j] for j in statuses if mentions(line.cells[j], _QUALIFIED)]
        words += [line.cells[j] for j in telling if not is_called(line.cells[j], f"{_OWNED}|-*")]
        words += [text for text in line.texts if text != line.name and mentions(text, _GONE)]
        if mentions(line.title, _QUALIFIED) and not is_called(line.title, SHORT_TITLE):
            words.append(line.title)
        if words:
            yield f"{line.name} ({quoted(words[0])})"
