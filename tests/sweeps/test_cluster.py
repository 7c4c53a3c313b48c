"""A real Dask scheduler and worker processes, on loopback."""

import json
import subprocess
import sys

import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

from tests.support import cli, wait_until
from ug_mesa import load_results, sweep

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    processes, file = [], tmp_path / "scheduler.json"

    def start(role, *flags):
        home = tmp_path / f"home-{len(processes)}"
        home.mkdir()
        command = [sys.executable, "-m", "dask", role, *LOOPBACK, "--scheduler-file", file, *flags]
        processes.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--no-nanny", "--nthreads", "1")
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        with Client(json.loads(file.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_rows_though_a_worker_is_killed(cluster, tmp_path):
    client, workers = cluster
    grid, options = {"kappa": [0.1, 0.3, 0.5]}, {"replications": 700, "keep_agents": True}
    killed_at = []

    def kill_a_worker(done, total):
        if not killed_at:
            killed_at.append(done)
            workers[0].kill()

    runs = sweep(grid, client=client, progress=kill_a_worker, out=tmp_path / "far", **options)
    assert killed_at[0] < len(runs) / 2 and len(client.nthreads()) == 1
    assert_frame_equal(runs, sweep(grid, out=tmp_path / "near", **options), check_exact=True)
    assert_frame_equal(*(load_results(tmp_path / name, "agents") for name in ("far", "near")))

    flags = ["sweep", "--kappa", "0.1,0.4", "--rounds", 5, "--replications", 3, "--json"]
    far = cli(*flags, "--engine", "mesa", "--scheduler", client.scheduler.address)
    assert (far.exit_code, far.stdout) == (0, cli(*flags).stdout)
