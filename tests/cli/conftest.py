import json

import pytest

import cli


@pytest.fixture
def command(capsys):
    """Runs one, and gives its JSON, or its message if it is refused."""

    def run(*arguments):
        status = cli.main([*map(str, arguments), "--json"])
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run
