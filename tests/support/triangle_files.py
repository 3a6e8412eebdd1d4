"""The input `triangles`, read without dbt, and the small triangle that most of its tests use."""

from datetime import date

from lossmart.catalog.inputs.triangles import DEVELOPING, TRIANGLES
from lossmart.errors import LossmartError
from tests.support.files import Read

PAID = {2020: [1000, 1800, 2100, 2200], 2021: [1100, 2000, 2350], 2022: [1250, 2150], 2023: [1300]}
INCURRED = {
    2020: [2000, 2150, 2250, 2230],
    2021: [2100, 2400, 2450],
    2022: [2500, 2600],
    2023: [2700],
}
PREMIUM = {2020: 3000, 2021: 3200, 2022: 3400, 2023: 3600}


def expected(triangle=PAID, factor=1):
    """The amount at each origin date and age."""
    return {
        (date(year, 1, 1), 12 * (lag + 1)): amount * factor
        for year, amounts in triangle.items()
        for lag, amount in enumerate(amounts)
    }


def increments(triangle):
    return {year: [b - a for a, b in zip([0, *row], row)] for year, row in triangle.items()}  # noqa: B905


def wide(triangle=PAID, header=("Accident Year", 12, 24, 36, 48), origin=lambda year: year):
    rows = [[origin(year), *row] + [None] * (4 - len(row)) for year, row in triangle.items()]
    return [list(header), *rows]


def long(header, development=lambda year, lag: year + lag, triangles=(PAID,)):
    return [header.split(",")] + [
        [year, development(year, lag), *(triangle[year][lag] for triangle in triangles)]
        for year, row in PAID.items()
        for lag in range(len(row))
    ]


class Triangles(Read):
    """`config` is what lossmart.yml says under inputs.triangles. A fault is raised."""

    def __init__(self, folder, files, config=""):
        if not isinstance(files, dict):
            files = {"triangles.xlsx" if isinstance(files, bytes) else "triangles.csv": files}
        settings = {"lossmart.yml": f"inputs:\n  triangles: {{{config}}}\n"}
        super().__init__(folder, files | settings, declared=TRIANGLES)
        if self.faults:
            raise LossmartError("\n".join(self.faults))
        self.used = [
            row
            for row in self.rows
            if row["status"] in ("kept", "carried_forward") and not row["excluded_by"]
        ]
        self.notes = " ".join(note for layout in self.layouts for note in layout.notes)

    def amounts(self, measure="paid_loss", line=None):
        rows = [r for r in self.used if r[measure] is not None and line in (None, r["line"])]
        if measure not in DEVELOPING:
            return {row["origin_date"].year: row[measure] for row in rows}
        found = {
            (r["origin_date"], r["age_months"]): r[measure] for r in rows if r["age_months"] > 0
        }
        assert len(found) == sum(row["age_months"] > 0 for row in rows)
        return found

    def distinct(self, column):
        return sorted({row[column] for row in self.used})

    def excluded(self):
        return [row["excluded_by"] for row in self.rows if row["excluded_by"]]
