"""Both engines against those of an earlier commit: `python -m benchmarks.release [COMMIT]`."""

import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from benchmarks.timing import in_turns, nanoseconds, ratio

ROOT = Path(__file__).parent.parent
VERSION_1 = "d17b6d0"
JOBS = {  # each job, and its runs of 150 agents and 300 rounds
    "Mesa model": (
        "[UltimatumModel(kappa=.25, rounds=300, rng=s).run_model() for s in range(5)]",
        5,
    ),
    "compiled": ("sweep({}, kappa=.25, replications=1000, workers=1, progress=False)", 1000),
}
WORKER = """
import sys
from ug_mesa import UltimatumModel, sweep
for job in sys.stdin:
    exec(job)
    print(flush=True)
"""


def ask(worker: subprocess.Popen, job: str) -> None:
    print(job, file=worker.stdin, flush=True)
    if not worker.stdout.readline():
        raise SystemExit("a worker has stopped")


def main(commit: str = VERSION_1) -> None:
    with tempfile.TemporaryDirectory() as then, ExitStack() as workers:
        files = subprocess.check_output(["git", "archive", commit, "ug_mesa"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", then], input=files, check=True)
        jobs, pipes = {}, {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        for when, folder in (("then", then), ("now", ROOT)):
            worker = subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, **pipes)
            workers.enter_context(worker)
            for name, (job, runs) in JOBS.items():
                jobs[f"{name} {when}"] = partial(ask, worker, job), runs * 150 * 300
        times = in_turns(jobs, turns=15)
    for name in JOBS:
        then, now = f"{name} then", f"{name} now"
        each = f"{nanoseconds(times, then)} to {nanoseconds(times, now)} per agent-round"
        print(f"{name:<12}{each}: {ratio(times, then, now)} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
