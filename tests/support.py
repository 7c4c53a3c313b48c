"""Small tools that several test files share."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

from ug_mesa.cli import main

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "ug_mesa"]


def cli(*arguments):
    return CliRunner().invoke(
        main, [str(argument) for argument in arguments], catch_exceptions=False
    )


def python(*arguments, **options):
    """Run a fresh interpreter, and return what it printed."""
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        **options,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def people(theta, lambda_, B=None):
    return pd.DataFrame({"theta": theta, "lambda_": lambda_} | ({} if B is None else {"B": B}))


def assert_same_mean(first, second):
    """Two independent samples agree within four standard errors."""
    error = np.hypot(*(np.std(x, ddof=1) / np.sqrt(len(x)) for x in (first, second)))
    assert abs(np.mean(first) - np.mean(second)) < 4 * error


def assert_shares(counts, chances):
    """Counts of outcomes match their chances within four standard errors each."""
    total, chances = np.sum(counts), np.asarray(chances)
    errors = np.sqrt(chances * (1 - chances) / total)
    assert (np.abs(np.asarray(counts) / total - chances) <= 4 * errors).all()
