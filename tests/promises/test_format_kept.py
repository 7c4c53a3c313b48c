"""A folder of format 1 stays one, which version 1.0 can add to, until it needs more."""

import shutil

import pandas as pd

from tests.promises.test_released_folders import GRID, HERE, KEPT, STUDY, contents
from ug_mesa import sweep


def test_a_folder_keeps_its_format_and_its_parts_until_it_needs_more(tmp_path):
    folder = shutil.copytree(HERE / "format_1", tmp_path / "copy")
    parts = {path: data for path, data in contents(folder).items() if path.suffix == ".parquet"}
    runs = sweep(GRID, out=folder, **STUDY | KEPT | {"replications": 3})
    assert list(runs) == list(pd.read_csv(HERE / "format_1.csv"))
    assert parts.items() < contents(folder).items()
    assert '"format_version": 1' in (folder / "_manifest.json").read_text()

    for more in ({"noise": 0.0}, {}):  # which adds no run
        runs = sweep(GRID, out=folder, **STUDY, **KEPT, **more)
        assert set(runs.noise) == set(pd.read_parquet(folder).noise) == {0}
        assert '"format_version": 2' in (folder / "_manifest.json").read_text()
