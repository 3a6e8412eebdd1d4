"""A small sample of every input, and the ways in which people save a table."""

import csv
import io
from datetime import datetime

import openpyxl

from lossmart.catalog.inputs import INPUTS
from tests.support.files import Read

_MORNING, _EVENING = datetime(2024, 5, 16, 8, 30, 15), datetime(2024, 6, 1, 20, 5, 9)

#: The cells are the values of the input's first columns, as the reader should give them.
SAMPLES = {
    "schedule_p": [
        ("007", "Café Mutual", "Homeowners", 2013, 2014, 1630645.0, -223760.0, 1234.56),
        ("12", "Smith, Jones; Co", "Fire", 2014, 2014, None, 0.0, 500.0),
    ],
    "telematics": [("007", _MORNING, 31.5, -0.25), ("car-2", _EVENING, 0.0, None)],
    "accidents": [("007", _MORNING, 1234.56), ("car-2", _EVENING, None)],
    "state_page": [
        ("25178", "Café Mutual", "176", "Café Group", 2014, "DC", "4", 1630645.5, -500.0),
        ("10", "Other", None, None, 2013, "NM", "17.1", 25178.0, None),
    ],
    "financials": [
        ("25178", "176", 2014, "DC", "mutual", 1922, 1e6, 1234.56),
        ("10", None, 2013, "WI", "stock", None, 2e9, -500.0),
    ],
    "net_premiums": [("25178", 2014, "19.2", 1234.56), ("10", 2013, "16", -223760.0)],
    "law_adoptions": [("GA", 1989), ("DC", None)],
    "policy_years": [("007", 2014, 0, 0.25, None), ("7", 2014, 2, 1.0, 12345.67)],
    "course_scenarios": [
        ("Base", 66000.0, 6000.0, 150.5, 1200.0, 450.0, 0.06, None, 0.5, 1.5, 0.1)
    ],
}


def columns_of(name):
    return INPUTS[name].columns[: len(SAMPLES[name][0])]


def as_csv(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue()


def as_workbook(edit=lambda book: None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(content)
    return content.getvalue()


def read_input(folder, name, content, config="", ending="csv"):
    files = {f"{name}.{ending}": content, "lossmart.yml": config}
    return Read(folder, files, declared=INPUTS[name])
