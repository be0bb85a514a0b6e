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


def record(known):
    """Cases that an earlier release has answered are `known`, though names can gain parameters."""
    from tests.release import command_cases as commands
    from tests.release import page_cases as pages
    from tests.release import python_cases as calls

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        commands.write_files(Path(folder))
        for kind, cases, answer in [
            ("command", [*commands.COMMANDS, *commands.MANDATED], commands.run_command),
            ("call", [*calls.CALLS, *calls.MANDATED], calls.run_call),
            ("name", calls.exported(), calls.describe),
            ("link", [*pages.LINKS, *pages.MANDATED_LINKS], pages.follow),
            ("scenario", [*pages.SCENARIOS, *pages.MANDATED_SCENARIOS], pages.restore),
        ]:
            for case in cases:
                if kind == "name" or (kind, case) not in known:
                    yield [kind, case, answer(case)]


def main(checkout):
    # The product and the page harness come from the checkout, and the cases from here.
    sys.path[:1] = [str(checkout), str(HERE.parents[1])]
    if (checkout / "tests/release").is_dir():
        import tests.release

        tests.release.__path__ = [str(HERE)]
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "HEAD"], text=True)[:7]
    earlier = (file for file in (HERE / "answers").glob("*.json") if file.stem != commit)
    known = {(kind, case) for file in earlier for kind, case, _ in json.loads(file.read_bytes())}
    lines = [json.dumps(row, ensure_ascii=False, separators=(",", ":")) for row in record(known)]
    (HERE / "answers" / f"{commit}.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
