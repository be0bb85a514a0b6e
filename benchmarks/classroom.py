"""A class: every student uploads one of two markets, and moves the sliders.
Some first pick a mandate, under which each T or γ is a new search, and some are on Compare.
Afterwards, tabs upload a file and close in turn, and the memory should level off.

    python -m benchmarks.classroom [FILE FILE] [--students 50] [--seconds 60] [--closed-tabs 24]
        [--servers N]

It starts its own server on loopback, or with --servers that many behind the classroom's proxy.
It exits with 1 after any error or mix-up.
"""

import argparse
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.closed_tabs import memory_after_closed_tabs
from benchmarks.dashboard_client import Tab, market_files, open_tab
from benchmarks.dashboard_server import Server, running_dashboard, running_hall
from benchmarks.machine import describe_machine
from sparse_frontier.study.posing.presets import PRESETS
from sparse_frontier.study.text import percent

SLIDERS = ("beta_slider", "beta_slider", "gamma_slider", "risk_budget_slider")
MANDATES = [PRESETS[name] for name in ("long-only", "130/30", "neutral")]
PAUSE = (1.0, 3.0)  # seconds between one student's moves
ASKING = 0.25  # how often a student on Compare asks for the comparison after a move


@dataclass
class Student:
    number: int
    file: tuple[str, bytes]
    mandate: str | None = None
    compares: bool = False
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    mix_ups: list[str] = field(default_factory=list)
    unanswered: int = 0  # pages that came back before the search had any portfolio
    market: str = ""
    server: str = ""

    def attend(self, url: str, bell: threading.Barrier, duration: float) -> None:
        try:
            with open_tab(url) as tab:
                self.errors = tab.errors
                self.server = tab.server
                tab.upload(f"student{self.number:03}{self.file[0]}", self.file[1])
                tab.open()
                self.market = _market_size(tab)
                if self.mandate:
                    tab.pick("preset", self.mandate)
                if self.compares:
                    tab.open("compare")
                bell.wait()
                self._move_sliders(tab, time.monotonic() + duration)
        except Exception as error:  # whatever it is, it counts against the server
            self.errors.append(repr(error))
            bell.abort()

    def _move_sliders(self, tab: Tab, end: float) -> None:
        whim, budget = random.Random(self.number), None
        while time.monotonic() < end:
            tab.linger(whim.uniform(*PAUSE))
            key = whim.choice(SLIDERS)
            stop = whim.choice(tab.widget("slider", key).options)
            self.seconds.append(tab.move(key, stop))
            if self.compares and whim.random() < ASKING:
                tab.press("Compare these settings")
            budget = float(stop) if key == "risk_budget_slider" else budget
            if not self._sees_own(tab, budget):
                shown = [metric.body for metric in tab.all("metric")]
                self.mix_ups.append(f"student {self.number}, {key} at {stop}, T {budget}: {shown}")
            self.unanswered += not (self.compares or tab.all("metric")) and _still_searching(tab)

    def _sees_own(self, tab: Tab, budget: float | None) -> bool:
        """The page names this student's file and market, and spends this student's budget."""
        figures = {metric.label: metric.body for metric in tab.all("metric")}
        if not any(label.startswith(f"student{self.number:03}") for label in tab.popovers):
            return False
        if self.compares:
            return True
        if self.mandate:  # it may rule out every portfolio, or leave some of the budget unspent
            return not figures or _market_size(tab) == self.market
        invested = figures["Holdings"] != "0"
        return _market_size(tab) == self.market and (
            budget is None or not invested or figures["Volatility"] == percent(budget)
        )


def _still_searching(tab: Tab) -> bool:
    """That there is no portfolio is shown as an error once it is proven."""
    return not any(alert.format == alert.ERROR for alert in tab.all("alert"))


def _market_size(tab: Tab) -> str:
    return tab.all("metric")[0].delta_description


def hold_lesson(server: Server, students: list[Student], duration: float) -> list[float]:
    """Returns the server's memory, second by second."""
    bell, memory = threading.Barrier(len(students) + 1), []
    with ThreadPoolExecutor(len(students)) as pool:
        lesson = [pool.submit(student.attend, server.url, bell, duration) for student in students]
        with suppress(threading.BrokenBarrierError):
            bell.wait()
        before = server.processor_seconds()
        while wait(lesson, timeout=1).not_done:
            memory.append(server.megabytes())
        spent = server.processor_seconds() - before
    moves = max(sum(len(student.seconds) for student in students), 1)
    print(f"Processor time for each move, with polls and searches: {1000 * spent / moves:.0f} ms")
    return memory


def report(students: list[Student], memory: list[float]) -> bool:
    errors = [error for student in students for error in student.errors]
    print(f"Errors: {len(errors)}", *sorted(set(errors)), sep="\n  ")
    seconds = [each for student in students if not student.compares for each in student.seconds]
    if not seconds or len(memory) < 4:
        return False
    mix_ups = [each for student in students for each in student.mix_ups]
    print(f"Pages with somebody else's data or result: {len(mix_ups)}", *mix_ups[:5], sep="\n  ")
    if students[0].server:
        shares = Counter(student.server for student in students).values()
        print("Students on each server:", *sorted(shares))
    print(_describe_reruns(seconds))
    if mandated := [each for student in students if student.mandate for each in student.seconds]:
        early = sum(student.unanswered for student in students)
        print(f"  under a mandate, {_describe_reruns(mandated)}; {early} had no portfolio yet")
    if comparing := [each for student in students if student.compares for each in student.seconds]:
        print(f"Besides, on Compare, {_describe_reruns(comparing)}")
    print(f"Peak memory in each quarter: {_peaks(memory)}")
    return not errors and not mix_ups


def _peaks(megabytes: list[float]) -> str:
    quarters = np.array_split(np.array(megabytes), 4)
    return ", ".join(f"{quarter.max():.0f}" for quarter in quarters) + " MB"


def _describe_reruns(seconds: list[float]) -> str:
    median, slow = np.percentile(seconds, [50, 95])
    return f"{len(seconds)} reruns: median {median:.2f} s, 95% within {slow:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: two simulated markets")
    parser.add_argument("--students", type=int, default=50, help="1 to 100")
    parser.add_argument("--seconds", type=float, default=60, help="5 to 1800")
    parser.add_argument("--with-mandate", type=int, help="default: a fifth of the students")
    parser.add_argument("--on-compare", type=int, help="default: a tenth of the students")
    parser.add_argument("--closed-tabs", type=int, default=24, help="0 leaves that part out")
    parser.add_argument("--servers", type=int, choices=range(1, 17), metavar="N", help="1 to 16")
    args = parser.parse_args()
    if not (1 <= args.students <= 100 and 5 <= args.seconds <= 1800):
        parser.error("give 1 to 100 students, and 5 to 1800 seconds")
    print(describe_machine())
    files = market_files(args.files)
    students = [Student(i, files[i % len(files)]) for i in range(args.students)]
    mandated = args.students // 5 if args.with_mandate is None else max(args.with_mandate, 0)
    for student in students[:mandated]:
        student.mandate = MANDATES[student.number % len(MANDATES)]
    comparing = args.students // 10 if args.on_compare is None else max(args.on_compare, 0)
    for student in students[::-1][:comparing]:
        student.compares = True
    with running_hall(args.servers) if args.servers else running_dashboard() as server:
        passed = report(students, hold_lesson(server, students, args.seconds))
        if args.closed_tabs > 0:
            after = _peaks(memory_after_closed_tabs(server, max(args.closed_tabs, 4)))
            print(f"Peak memory in each quarter of the tabs that then came and went: {after}")
    raise SystemExit(0 if passed else 1)


if __name__ == "__main__":
    main()
