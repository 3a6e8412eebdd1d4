import csv
import gzip
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lossmart import LossmartError
from lossmart.intake import batches
from tests.support.files import HEADER, Read

ROWS = ["007,Café,2000,2000,100.5,40,200", "007,Café,2000,2001,90,0,200"]
CLEAN = "\n".join([HEADER, *ROWS, ""])
EXPECTED = [("007", "Café", 2000, 2000, 100.5, 40, 200), ("007", "Café", 2000, 2001, 90, 0, 200)]


def read(folder, content, **options):
    return Read(folder, {"schedule_p.csv": content}, **options)


def filler(count):
    return "".join(f"{number},Auto,2000,2000,1,1,1\n" for number in range(count))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in ";\t|"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,,,,,\n", "\n \n")),
        CLEAN.replace("200\n", "200,\n"),
        CLEAN.replace("premium\n", "premium,,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(HEADER, HEADER.upper().replace("_", " ")),
        CLEAN.replace("paid_loss", '"Paid\nloss"'),
        CLEAN.replace("2000,", "2000.0,"),
        CLEAN.replace("é", "e\u0301"),
        f'"Schedule P,\nall lines"\n\n{CLEAN}',
        f"sep=,\n{CLEAN}\x1a",
        gzip.compress(CLEAN.encode()),
    ],
    ids=range(26),
)
def test_ways_of_saving_give_the_same_rows(tmp_path, content):
    found = read(tmp_path, content)
    assert found.kept() == EXPECTED
    assert len(found.rows) == 2


@settings(max_examples=40)
@given(
    rows=st.lists(
        st.tuples(
            st.text("ab,;|'\"é", min_size=1, max_size=4).map(lambda text: f"x{text}x"),
            st.none() | st.floats(1e-3, 1e14) | st.floats(-1e14, -1e-3) | st.integers(-999, 999),
        ),
        min_size=1,
        max_size=8,
    ),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_what_the_csv_module_writes_reads_back(
    tmp_path_factory, rows, separator, line_end, quoting, encoding
):
    expected = [(str(i), line, 2000, 2001, x, 0.5, 1) for i, (line, x) in enumerate(rows)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows([HEADER.split(","), *expected])
    assert read(tmp_path_factory.mktemp("csv"), text.getvalue().encode(encoding)).kept() == expected


@settings(max_examples=25)
@given(
    kinds=st.lists(st.sampled_from(["good", "two lines", "blank", "short", "long"]), max_size=60)
)
def test_every_row_keeps_its_line_across_blocks(tmp_path_factory, kinds):
    templates = {
        "good": "{},Auto,2000,2000,1,1,1\n",
        "two lines": '{},"Au\r\nto",2000,2000,1,1,1\n',
        "blank": "\n",
        "short": "{},Auto\n",
        "long": "{},Auto,2000,2000,1,1,1,1\n",
    }
    text, expected = f"A title\n\n{HEADER}\n", []
    for number, kind in enumerate(kinds):
        if kind != "blank":
            status = "rejected" if kind in ("short", "long") else "kept"
            expected.append((text.count("\n") + 1, status))
        text += templates[kind].format(number)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_BLOCK_BYTES", 128)
        found = read(tmp_path_factory.mktemp("lines"), text)
    assert [(row["source_line"], row["status"]) for row in found.rows] == expected


def test_a_wrong_value_far_down_is_caught_like_an_early_one(tmp_path):
    found = read(tmp_path, f'{HEADER}\n{filler(100_000)}x,Auto,2000,2000,"1,2,3",1,1\n')
    assert found.rejections == [
        'schedule_p.csv, line 100,002, incurred_loss: "1,2,3" is not a number.'
    ]
    assert found.faults == []


@pytest.mark.parametrize(("good", "is_stopped"), [(99, False), (98, True)])
def test_more_than_one_percent_unreadable_stops(tmp_path, good, is_stopped):
    faults = read(tmp_path, f"{HEADER}\n{filler(good)}x,Auto,20x0,2000,1,1,1\n").faults
    assert bool(faults) == is_stopped
    assert all("1 of 99 rows is unreadable (the limit is 1%)" in fault for fault in faults)


@pytest.mark.parametrize(
    "damage",
    [
        'x,"Auto,2000,2000,1,1,1\n',
        'x,Auto,2000,2000,1,1,"1\n',
        'x,"Auto,2000,2000,1,1,1\ny,"Auto,2000,2000,1,1,1\n',
    ],
)
def test_a_stray_quote_never_swallows_rows(tmp_path, damage):
    with pytest.raises(LossmartError, match="line 502: a quotation mark opens"):
        read(tmp_path, f"{HEADER}\n{filler(500)}{damage}{filler(5)}")


def test_a_quote_left_open_for_longer_than_a_block_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_BLOCK_BYTES", 256)
    with pytest.raises(LossmartError, match="quotation mark"):
        read(tmp_path, f'{HEADER}\n{filler(50)}x,"Auto\n{filler(500)}')


@pytest.mark.parametrize("content", [HEADER, f"{HEADER}\n", f"{HEADER}\n\n\n"])
def test_a_header_alone_gives_no_rows(tmp_path, content):
    assert read(tmp_path, content).rows == []


def test_the_fallback_code_page_is_announced(tmp_path):
    assert "Windows-1252" in read(tmp_path, CLEAN.encode("cp1252")).layouts[0].notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("\n \n", "it is empty"),
        (b"\xd0\xcf\x11\xe0\x00\x00 an old workbook", "begins as a workbook does, but does not"),
        (b"\x00\x01\x02\x00 a program", "is not a text file"),
        (gzip.compress(CLEAN.encode())[:-12], "cannot be read"),
        (CLEAN.encode() + ROWS[0].encode("cp1252"), "line 4: this is not valid utf-8"),
        ("\n".join(ROWS), "7 columns are missing"),
        (
            CLEAN.replace("paid_loss", "paid_los"),
            'no column gives paid_loss. Did you mean "paid_los"',
        ),
        (CLEAN.replace("premium", "premium,Paid Loss"), "columns 6 .* and 8 .* could both be"),
        (f"Amounts in thousands\n{CLEAN}", "line 2: the text above the header speaks of thousands"),
    ],
    ids=range(10),
)
def test_an_unusable_file_is_named_with_its_cause(tmp_path, content, message):
    with pytest.raises(LossmartError, match=f"^schedule_p.csv.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize("rows_above", [2, 300])
@pytest.mark.parametrize(
    "second",
    [HEADER.replace("incurred_loss,paid_loss", "paid_loss,incurred_loss"), f"{HEADER}_direct"],
)
def test_a_later_header_that_differs_stops_the_build(tmp_path, rows_above, second):
    (fault,) = read(tmp_path, f"{HEADER}\n{filler(rows_above)}{second}\n{ROWS[0]}").faults
    assert f"line {rows_above + 2}: another header starts here" in fault


def test_a_later_header_that_is_the_same_is_one_rejected_row(tmp_path):
    found = read(tmp_path, f"{HEADER}\n{filler(300)}{HEADER}\n{ROWS[0]}")
    assert (len(found.kept()), len(found.rejections), found.faults) == (301, 1, [])


def test_a_wider_header_further_down_hides_no_rows(tmp_path):
    found = read(tmp_path, f"{CLEAN}{HEADER},insurer_name\n{ROWS[0]},Acme")
    assert len(found.rows) == 4
    assert found.faults


@pytest.mark.parametrize(
    "title", ["USD million", "In thousand USD", "USD 000", "x $1,000", "($000s)", "$'000", "US$ mn"]
)
def test_a_title_that_hints_at_a_unit_asks_for_it(tmp_path, title):
    with pytest.raises(LossmartError, match="money_unit"):
        read(tmp_path, f'"{title}"\n{CLEAN}')


def test_a_year_in_a_title_is_no_unit(tmp_path):
    assert read(tmp_path, f"Reported in 2000 (2000 to 2001)\n{CLEAN}").kept() == EXPECTED


def test_a_unit_on_some_amounts_alone_asks_for_the_rest(tmp_path):
    with pytest.raises(LossmartError, match="thousands, but incurred_loss has no unit"):
        read(tmp_path, CLEAN.replace("paid_loss", "paid_loss ($1000s)"))


def test_labels_that_differ_in_case_are_one(tmp_path):
    assert read(tmp_path, CLEAN.replace("Café", "CAFÉ", 1)).kept() == EXPECTED
