"""Tests that the command line prints each of the library's log messages exactly once, on standard error."""

import logging

import click
import pytest

from corrector.cli import main
from corrector.cli.parallel import map_in_processes

LOGGER = logging.getLogger("corrector.example")


@pytest.fixture
def warn_command(monkeypatch):
    """Add the command `warn MESSAGE`, which logs its argument as the library does."""

    @click.command()
    @click.argument("message")
    def warn(message):
        LOGGER.warning("%s", message)

    monkeypatch.setitem(main.commands, "warn", warn)


def log_item(_corrector, item):
    LOGGER.warning("%s", item)


def test_each_invocation_prints_its_message_once(warn_command, run_command):
    for message in ("first", "second", "third"):
        result = run_command("warn", message)
        assert result.stderr == f"{message}\n"
        assert result.stdout == ""


def test_control_characters_are_replaced(warn_command, run_command):
    assert run_command("warn", "\x1b[2Jtext").stderr == "\ufffd[2Jtext\n"


def test_root_handlers_receive_messages_only_outside_a_command(warn_command, run_command, monkeypatch, capsys):
    messages = []
    root_handler = logging.Handler()
    monkeypatch.setattr(root_handler, "emit", lambda record: messages.append(record.getMessage()))
    monkeypatch.setattr(logging.getLogger(), "handlers", [root_handler])
    run_command("warn", "inside")
    LOGGER.warning("outside")
    assert messages == ["outside"]
    assert capsys.readouterr().err == ""


def test_skipped_line_notice_is_printed_once(writable_database_path, run_command):
    result = run_command("suggest", "--file", "-", input="#tag\npupy\n")
    assert result.stderr.count("<stdin>:1: taken for a comment") == 1


def test_worker_process_prints_its_message_once(writable_database_path, capfd):
    list(map_in_processes(None, log_item, ["\x1b[2Jtext"], job_count=2))
    assert capfd.readouterr().err == "\ufffd[2Jtext\n"
