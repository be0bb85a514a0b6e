"""Record what a release answers: `python tests/release/record.py CHECKOUT`.

CHECKOUT is a clone at that release. The answers go to `answers/<its commit>.json`, and
the tests hold every later version to all such files.
"""

import contextlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def record():
    from tests.release import command_cases, page_cases, python_cases

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        command_cases.write_files(Path(folder))
        for kind, cases, answer in [
            ("command", command_cases.COMMANDS, command_cases.run_command),
            ("call", python_cases.CALLS, python_cases.run_call),
            ("name", python_cases.exported(), python_cases.describe),
            ("link", page_cases.LINKS, page_cases.follow),
            ("scenario", page_cases.SCENARIOS, page_cases.restore),
        ]:
            for case in cases:
                yield [kind, case, answer(case)]


def main(checkout):
    # The product and the page harness come from the checkout, and the cases from here.
    sys.path[:1] = [str(checkout), str(HERE.parents[1])]
    if (checkout / "tests/release").is_dir():
        import tests.release

        tests.release.__path__ = [str(HERE)]
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "HEAD"], text=True)[:7]
    lines = [json.dumps(row, ensure_ascii=False, separators=(",", ":")) for row in record()]
    (HERE / "answers" / f"{commit}.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
