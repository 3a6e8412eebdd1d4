"""Files that go through the reader and then the models, in memory."""

from lossmart.intake.supply import files_of_input
from tests.support.files import write
from tests.support.models import Models


class FolderModels(Models):
    def __init__(self, folder, files=None, **settings):
        write(folder, files or {})
        names = ("claims", "policies", "policy_years", "telematics")
        super().__init__(settings, files={n: files_of_input(n, folder, folder) for n in names})

    def rows(self, model, columns, where="true"):
        return self.ref(model).filter(where).select(columns).order("all").fetchall()

    def cells(self, columns, where="true"):
        """The triangle's values, by origin year and age."""
        rows = self.rows("claim_triangles", f"year(origin_date), age_months, {columns}", where)
        return {
            (year, age): rest[0] if len(rest) == 1 else tuple(rest) for year, age, *rest in rows
        }

    def notes(self, name):
        self.ref(f"input_{name}")
        listed = self.session.sql(f"select unnest(notes) from {name}_files").fetchall()
        return " ".join(note for (note,) in listed)

    def run_test(self, name):
        (test,) = [test for test in self.runner.project.tests if test.name == name]
        for parent in test.parents:
            self.ref(parent)
        self.runner.test(test)
