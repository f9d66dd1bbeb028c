"""The largest sample of unrelated individuals in a kinship table of PLINK or KING.

python unrelated.py [TABLE [THRESHOLD]]

Two are related if their kinship coefficient is above the threshold. It needs the extra `pandas`.
"""

import sys
from pathlib import Path

import pandas as pd

import nx_mct

SECOND_DEGREE = 0.0884  # KING's lower limit for half-siblings and grandparents


def most_unrelated(path, threshold=SECOND_DEGREE):
    """Those to keep and those to drop, each as its family and id."""
    table = pd.read_csv(path, sep=r"\s+", dtype=str, keep_default_na=False)
    table.columns = table.columns.str.lstrip("#").str.upper().str.replace("IID", "ID")
    for end in "12":
        family = table.get(f"FID{end}", table.get("FID", "0"))
        table[f"who{end}"] = family + " " + table[f"ID{end}"]
    kinship = table["KINSHIP"].astype(float) if "KINSHIP" in table else table["PI_HAT"].astype(float) / 2

    # One of each related pair must go. Whoever has no relative is in no such row, and stays.
    related = nx_mct.Graph.from_table(table[kinship > threshold], "who1", "who2")
    dropped = nx_mct.min_vertex_cover(related)
    return sorted({*table["who1"], *table["who2"]}.difference(dropped)), dropped


if __name__ == "__main__":
    path = sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("pedigree.kin0")
    kept, dropped = most_unrelated(path, *map(float, sys.argv[2:]))
    print(f"{len(kept)} of {len(kept) + len(dropped)} are unrelated", file=sys.stderr)
    print(*kept, sep="\n")  # as plink --keep takes them
