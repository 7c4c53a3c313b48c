"""Copy a result folder of `ug-mesa paper` into docs/paper.md: python -m benchmarks.paper DIR"""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

from ug_mesa.paper.report import cell, count_verdicts

DOCS = Path(__file__).parents[1] / "docs"
BLOCK = re.compile(r"<!-- ([a-z-]+) -->\n.*?<!-- end -->", re.DOTALL)


def refresh_page(page: str, folder: Path) -> str:
    """Rewrite each table that stands between `<!-- its name -->` and `<!-- end -->`."""
    return BLOCK.sub(
        lambda found: f"<!-- {found[1]} -->\n{_table(found[1], folder)}\n<!-- end -->", page
    )


def _table(name: str, folder: Path) -> str:
    claims = pd.read_csv(folder / "claims.csv")
    if name == "verdicts":
        return _markdown(pd.DataFrame([count_verdicts(claims)]))
    if name == "claims":
        exact = claims["low"] == claims["high"]
        claims["ours"] = list(map(cell, claims["ours"], exact.map({True: 5, False: 3})))
        claims.loc[exact, ["low", "high"]] = None
        return _markdown(claims.replace({"verdict": {"not reproduced": "**not reproduced**"}}))
    return _markdown(pd.read_csv(folder / "tables" / f"{name}.csv"))


def _markdown(table: pd.DataFrame) -> str:
    rows = [list(table), ["---"] * table.shape[1], *table.itertuples(index=False)]
    lines = ["| " + " | ".join(map(cell, row)) + " |" for row in rows]
    return "\n".join(lines).replace("kappa*", r"kappa\*").replace("Kappa*", r"Kappa\*")


def main(folder: Path) -> None:
    path = DOCS / "paper.md"
    page = refresh_page(path.read_text(encoding="utf-8"), folder)
    for name in re.findall(r"images/paper-(.+?\.png)", page):
        shutil.copyfile(folder / "figures" / name, DOCS / "images" / f"paper-{name}")
    path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
