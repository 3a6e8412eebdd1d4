"""Files with a column a year, and S&P Capital IQ field exports. All figures are invented."""

import pandas as pd
import pytest

from lossmart import LossmartError
from lossmart.catalog.inputs.statements import NET_PREMIUMS, STATE_PAGE
from lossmart.catalog.spellings import line_codes
from tests.support.files import Read
from tests.support.forms import as_csv, as_workbook, read_input

PAGE = (
    "company_code",
    "year",
    "state",
    "line",
    "direct_premiums_written",
    "direct_losses_incurred",
)
PREMIUMS = ("Direct Premiums Written\n($000)", "DPW_LOB_GEO_PC")
LOSSES = ("Direct Losses Incurred ($000)", "LOSSES_LOB_GEO_PC")
HOME = "AR: Homeowners MP|NAIC Rptd:FL"
ENTITIES = [
    ("Entity Name ", "SP_ENTITY_NAME", "", "", "Acme Mutual", "Zenith"),
    ("S&P Statutory Entity Key ", "SP_STAT_ENTITY_KEY", "", "", "C405", "C7"),
]
FIELDS = [
    (*PREMIUMS, "2024 Y", HOME, "1,630", "NA"),
    (*PREMIUMS, "2023 Y", HOME, "(5)", "2"),
    (*PREMIUMS, "2024 Y", "AR: Comm'l Multi Prl (Liab)|NAIC Rptd:TX", "7", "NA"),
    (*PREMIUMS, "2024 Y", "Major: Personal|NAIC Rptd:FL", "9", "9"),
    (*PREMIUMS, "2024 Y", "Minor: Aircraft|NAIC Rptd:FL", "9", "9"),
    (*PREMIUMS, "2024 Y", "Add'n Combo: Cat Risk|NAIC Rptd:FL", "9", "9"),
    (*PREMIUMS, "2024 Q2", HOME, "9", "9"),
    (*PREMIUMS, "2024 Y", "AR: Total All Lines|NAIC Rptd:FL", "1,630", "NA"),
]
LOSS_FIELDS = [(*LOSSES, "2024 Y", HOME, "800", "NA")]
EXPECTED = {
    ("C405", 2024, "FL", "4", 1_630_000, 800_000),
    ("C405", 2023, "FL", "4", -5000, None),
    ("C405", 2024, "TX", "5.2", 7000, None),
    ("C405", 2024, "FL", "35", 1_630_000, None),
    ("C7", 2023, "FL", "4", 2000, None),
}


def export(*columns):
    return [["SNL Table"], [], *map(list, zip(*columns, strict=True))]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_becomes_a_state_page(tmp_path, ending):
    rows = export(*ENTITIES, *FIELDS, *LOSS_FIELDS)
    content = as_csv(rows) if ending == "csv" else as_workbook(Sheet1=rows)
    found = read_input(tmp_path, "state_page", content, ending=ending)
    assert (set(found.kept(*PAGE)), found.faults, len(found.rows)) == (EXPECTED, [], 5)
    assert set(found.kept("company_name")) == {"Acme Mutual", "Zenith"}
    notes = " ".join(found.layouts[0].notes)
    assert all(part in notes for part in ("Combo): 3.", "named year: 1.", "no NAIC code"))


def test_premiums_and_losses_may_come_in_two_exports(tmp_path):
    files = {"state_page/premiums.csv": as_csv(export(*ENTITIES, *FIELDS))}
    (fault,) = Read(tmp_path, files, declared=STATE_PAGE).faults
    assert "nor another file of state_page gives direct_losses_incurred" in fault
    files["state_page/losses.csv"] = as_csv(export(*ENTITIES, *LOSS_FIELDS))
    found = Read(tmp_path, files, declared=STATE_PAGE)
    assert (set(found.kept(*PAGE)), found.faults) == (EXPECTED, [])


def test_an_export_of_balance_sheets_has_no_modifiers_and_may_have_naic_codes(tmp_path):
    rows = export(
        *ENTITIES,
        ("NAIC Company Code ", "SP_COCODE", "", "", "25178", "10"),
        ("State of Domicile", "SP_STATE", "", "", "Illinois", "WI"),
        ("NAIC Ownership Structure", "SP_FORM", "", "", "Mutual Company", "Stock Company"),
        ("Net Total Assets ($000)", "ASSETS", "2024 Y", "", "10", "20"),
        ("Surplus as Regards Policyholders ($000)", "SURPLUS", "2024 Y", "", "1", "NM"),
    )
    found = read_input(tmp_path, "financials", as_csv(rows))
    assert found.kept("company_code", "organization_form", "admitted_assets", "surplus") == [
        ("25178", "mutual", 10_000, 1000),
        ("10", "stock", 20_000, None),
    ]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            [(*PREMIUMS, "2024 Y", "AR: Space|NAIC Rptd:FL", "1", "1")],
            'column 3: "Space" is no known line',
        ),
        (FIELDS[3:5], "no column can be used"),
        (FIELDS[:1] * 2, "columns 3 .* and 4 .* could both be"),
        ([FIELDS[0], (*PREMIUMS, "2024 Y", "AR: Fire", "1", "1")], "column 4 names no state"),
        ([FIELDS[0], ("Direct Premiums Written ($M)", *FIELDS[1][1:])], "differ in their units"),
    ],
)
def test_a_doubtful_export_is_refused(tmp_path, fields, message):
    with pytest.raises(LossmartError, match=message):
        read_input(tmp_path, "state_page", as_csv(export(*ENTITIES, *fields)))


def test_short_names_of_lines():
    codes = {
        "Allied Lines (Sub)": "2.1",
        "Comm'l Multi Prl (Non-Liab)": "5.1",
        "Med Prof Liab (Claims Made)": "11.2",
        "Oth A&H (State) (2021)": "15",
        "Oth Liab (Claims)": "17.2",
        "Prod Liab (Occurrence)": "18.1",
        "Pvt Pass Auto No-Fault": "19.1",
        "Oth Comm'l Auto Liab": "19.4",
        "Pvt Pass Auto Phys Damage": "21.1",
        "Mrtg Guaranty": "6",
        "Reins (NP Assmd Prop)": "31",
    }
    assert line_codes(codes) == codes


LONG = [("1", 2013, "4", 5000), ("1", 2014, "4", 6000), ("2", 2014, "1", 7000)]
PREMIUM_COLUMNS = [column.name for column in NET_PREMIUMS.columns]


@pytest.mark.parametrize(
    "header",
    [
        "company_code,line,2013 ($000),2014 ($000)",
        "company_code,line,2013 Y ($000),FY2014 ($000)",
        "company_code,line,Net premiums written 2013 ($000),2014 net_premiums_written ($000)",
        ",,Net premiums written ($000),\ncompany_code,line,2013,2014",
    ],
)
def test_a_column_a_year(tmp_path, header):
    found = read_input(tmp_path, "net_premiums", f"{header}\n1,4,5,6\n2,1,,7\n")
    assert (found.kept(*PREMIUM_COLUMNS), len(found.rows)) == (LONG, 3)


def test_a_wide_parquet_file(tmp_path):
    columns = {"company_code": [1, 2], "line": [4, 1], "2013": [5e3, None], "2014": [6000, 7000]}
    pd.DataFrame(columns).to_parquet(tmp_path / "net_premiums.parquet")
    assert Read(tmp_path, declared=NET_PREMIUMS).kept(*PREMIUM_COLUMNS) == LONG


@pytest.mark.parametrize("footnote", ["", "Source: us", "Source: us,,,"])
def test_a_wrong_cell_of_a_wide_file_is_placed(tmp_path, footnote):
    found = read_input(
        tmp_path, "net_premiums", f"company_code,line,2013,2014\n1,4,5,x6\n{footnote}"
    )
    assert found.rejections == [
        'net_premiums.csv, line 2, net_premiums_written: "x6" is not a number, in column 4.'
    ]


def test_triangles_take_their_measure_from_the_files_name(tmp_path):
    text = "insurer_id,line,accident_year,earned_premium,2000,2001\n1,A,2000,9,{},{}\n"
    with pytest.raises(LossmartError, match="put the measure's name in the file's name"):
        Read(tmp_path / "unnamed", {"schedule_p.csv": text.format(1, 2)})
    files = {
        "schedule_p/Paid loss.csv": text.format(1, 2),
        "schedule_p/incurred_loss.csv": text.format(3, 4),
    }
    found = Read(tmp_path, files)
    assert found.faults == []
    assert found.kept() == [("1", "A", 2000, 2000, 3, 1, 9), ("1", "A", 2000, 2001, 4, 2, 9)]


def test_a_later_header_of_a_wide_file_is_never_data(tmp_path):
    text = "company_code,line,2013,2014\n1,4,5,6\ncompany_code,line,{}\n2,1,,7\n"
    assert len(read_input(tmp_path, "net_premiums", text.format("2013,2014")).rows) == 3
    with pytest.raises(LossmartError, match="line 3: another header starts here"):
        read_input(tmp_path, "net_premiums", text.format("2015,2016"))


def test_no_dated_column_is_lost_without_a_word(tmp_path):
    text = (
        ",,,,,,Policies\ncompany_code,line,2012 (1),2013 (restated),2014A,2015E,2016\n1,4,1,2,3,4,5"
    )
    found = read_input(tmp_path, "net_premiums", text)
    assert found.kept("year") == [2012, 2013, 2014]
    assert '"2015E", "Policies 2016"' in found.layouts[0].notes[0]


def test_a_measure_is_a_whole_word_of_the_files_name(tmp_path):
    text = "insurer_id,line,accident_year,2013\n1,Fire,2013,90"
    with pytest.raises(LossmartError, match="put the measure's name in the file's name"):
        Read(tmp_path, {"schedule_p/unpaid_losses.csv": text})


def test_an_export_with_merged_headers_and_a_last_entity_without_a_code(tmp_path):
    rows = export(
        ("Entity Name", "SP_NAME", "", "", "Acme", "Texas Farm Group"),
        ("NAIC Company Code", "SP_COCODE", "", "", "1", ""),
        (*PREMIUMS, "2024 Y", HOME, "5", "900"),
        ("", PREMIUMS[1], "", "AR: Fire|NAIC Rptd:GA", "6", ""),
    )
    found = read_input(tmp_path, "state_page", as_csv(rows))
    assert found.kept("state", "direct_premiums_written") == [("FL", 5000), ("GA", 6000)]
    assert len(found.rejections) == 1
