"""A pause does not count against --timeout."""

import os
import signal
import time

import pytest
from lab_bench import finish, wait_until

TIMEOUT = 5


def paused_for_longer_than_the_timeout(bench, whom, how):
    """Returns the lab, whose first run hangs until it is released, and the paused processes."""
    options = ["--jobs=1", f"--timeout={TIMEOUT}"]
    lab = bench.start(*options, MOCK_HANG=".", preexec_fn=os.setpgrp)
    wait_until(bench.started)
    paused = {"lab": lab.pid, "run": bench.started()[0]["pid"], "both": -lab.pid}[whom]
    os.kill(paused, how)
    time.sleep(TIMEOUT + 1)
    return lab, paused


@pytest.mark.parametrize(
    ("whom", "how"), [("both", signal.SIGTSTP), ("lab", signal.SIGSTOP), ("run", signal.SIGSTOP)]
)
def test_a_paused_campaign_goes_on(bench, whom, how):
    lab, paused = paused_for_longer_than_the_timeout(bench, whom, how)
    os.kill(paused, signal.SIGCONT)
    bench.release.touch()
    finish(lab)
    assert len(bench.started()) == 14


def test_a_run_that_hangs_after_a_pause_is_still_ended(bench):
    lab, paused = paused_for_longer_than_the_timeout(bench, "both", signal.SIGSTOP)
    os.kill(paused, signal.SIGCONT)
    wait_until(lambda: len(bench.started()) > 1)
    bench.release.touch()
    assert f"still running after {TIMEOUT} s" in finish(lab, status=1).stderr
