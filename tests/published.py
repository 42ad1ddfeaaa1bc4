"""The papers' tables in data/published, as columns."""

import csv
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent.parent / "data" / "published"


def published(name):
    with (FOLDER / f"{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {}
    for key in rows[0]:
        cells = np.array([row[key] for row in rows])
        try:
            columns[key] = cells.astype(float)
        except ValueError:
            columns[key] = cells
    return columns
