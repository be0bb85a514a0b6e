"""What `classroom` refuses before it starts anything. `tests/browser` has the running hall."""

import getpass
import shutil
import socket
import sys

import pytest

import cli
from sparse_frontier.commands.classroom import hall
from sparse_frontier.commands.classroom.processes import LOOPBACK, free_ports


@pytest.fixture
def refusal(capsys, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(hall, "running", lambda *_: pytest.fail("A server was started."))
    monkeypatch.delenv(hall.PASSWORD_VARIABLE, raising=False)

    def run(*arguments):
        assert main(["--port", str(*free_ports(1)), *arguments]) == 2
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--servers", "0"], "--servers must be from 1"),
        (["--port", "70000"], "--port must be from 1"),
        (["--address", "the hall"], "IPv4 address"),
        (["--ask-password"], hall.PASSWORD_VARIABLE),
    ],
)
def test_bad_options(refusal, arguments, words):
    assert words in refusal(*arguments)


def test_without_caddy_it_says_what_to_install(refusal, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert "apt install caddy" in refusal()


def test_a_port_in_use_is_not_shared(refusal):
    with socket.create_server((LOOPBACK, 0)) as taken:
        assert "another --port" in refusal("--port", str(taken.getsockname()[1]))


@pytest.mark.parametrize("password", ["", "  ", "two\nlines", "é" * 37])
def test_a_password_that_would_not_guard_the_hall(refusal, monkeypatch, password):
    monkeypatch.setenv(hall.PASSWORD_VARIABLE, password)
    assert "one line of 1 to 72 bytes" in refusal()


def test_a_mistyped_password(refusal, monkeypatch):
    typed = iter(["frontier", "fronteir"])
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(getpass, "getpass", lambda prompt: next(typed))
    assert "differ" in refusal("--ask-password")


def main(arguments):
    return cli.main(["classroom", *arguments])
