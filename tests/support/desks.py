"""A place to score in."""

import shutil

from lossmart.warehouse.scoring.pipeline import score
from tests.support.commands import Built

PRICES = "telematics.scored_trips", "telematics.scored_devices"


class Desk(Built):
    """A copy of the fleet's database, and a folder of files to score."""

    @classmethod
    def of(cls, fleet, folder):
        (folder / "telematics").mkdir(parents=True)
        return cls(shutil.copy(fleet.database, folder / "lossmart.duckdb"))

    def put(self, **files):
        for name, rows in files.items():
            rows.to_csv(self.database.parent / "telematics" / f"{name}.csv", index=False)
        return self

    def score(self, forget=(), **settings):
        return score(
            self.database,
            self.database.parent,
            {"readings_per_shard": 10**6} | settings,
            forget=forget,
        )

    def spans(self):
        return self.rows("select started_at, seconds from telematics.scored_trips order by all")
