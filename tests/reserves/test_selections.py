"""An actuary's own choices, and the errors for those that make no sense."""

import duckdb
import pytest

import lossmart
from lossmart.intake.supply import files_of_input
from tests.reserves.test_awkward_triangles import F1, F2, RESERVE, SHORT, listed
from tests.support.files import write
from tests.support.models import Models
from tests.support.triangles import SMALL, reserve_models, rows, square, total

BOOK = square("book", SMALL, earned_premium=4000).eval("incurred_loss = paid_loss + 100")


def choice(selection, insurer_id="book", **columns):
    return {"selection": selection, "insurer_id": insurer_id} | columns


@pytest.fixture(scope="module")
def models():
    return reserve_models(
        BOOK,
        BOOK.assign(insurer_id="untouched"),
        square("lone", [[None, None, 300], [None, 200], [100]]),
        listed("short", SHORT),
        square("quarters", [[10] * ages for ages in range(6, 0, -1)], months=3, earned_premium=50),
        BOOK.assign(insurer_id="tail"),
        selections=[
            choice("factor", measure="paid", age_months=36, value=1.1),
            choice("tail", measure="Paid", line="AUTO", value=1.02),
            choice("exclude_link", measure="paid", origin="2022", age_months=12),
            choice("loss_ratio", value=0.7),
            choice("loss_ratio", origin="2023Q1", value=0.8),
            choice("method", method="paid_chain_ladder"),
            choice("method", origin="2023-01-01", method="Paid Bornhuetter-Ferguson"),
            *(
                choice("factor", "lone", age_months=age, value=value)
                for age, value in ((12, 2.0), (24, 1.5), (36, 1.1))
            ),
            choice("factor", "short", age_months=6, value=3.0),
            choice("loss_ratio", "quarters", origin="2020", value=0.6),
            choice("loss_ratio", "quarters", origin="2020Q1", value=0.9),
            choice("tail", "tail", measure="incurred", value=1.1),
        ],
    )


def test_the_factors_show_what_was_overridden(models):
    found = rows(models, "development_factors", "book")
    assert found.factor.tolist() == pytest.approx([3800 / 2100, F2, 1.1, 1.02])
    assert found.computed_factor.tolist() == pytest.approx([3800 / 2100, F2, 22 / 21, 1])
    assert found.source.tolist() == ["average", "average", "selected", "selected"]
    assert found.links_excluded.tolist() == [1, 0, 0, 0]
    assert found.is_overridden.tolist() == [True, False, True, True]
    assert rows(models, "development_factors", "untouched").factor[0] == pytest.approx(F1)
    assert total(models, "book").is_overridden
    assert not total(models, "book", "incurred_chain_ladder").is_overridden
    assert not total(models, "untouched").is_overridden


def test_the_most_specific_loss_ratio_and_method_win(models):
    found = rows(models, "reserve_estimates_by_origin", "book", "expected_loss_ratio")
    assert found.ultimate.tolist() == pytest.approx([2800, 2800, 2800, 3200])
    found = rows(models, "reserve_estimates_by_origin", "book", "selected")
    assert found.selected_method.tolist() == ["paid_chain_ladder"] * 3 + [
        "paid_bornhuetter_ferguson"
    ]
    late = 1.1 * 1.02
    ultimates = [2200 * 1.02, 2350 * late, 2150 * F2 * late]
    ultimates.append(1300 + 3200 * (1 - 2100 / 3800 / F2 / late))
    assert found.ultimate.tolist() == pytest.approx(ultimates)
    assert total(models, "book", "selected").unpaid == pytest.approx(sum(ultimates) - 8000)


def test_a_year_stands_for_its_quarters_and_a_quarter_stands_over_it(models):
    found = rows(models, "reserve_estimates_by_origin", "quarters", "expected_loss_ratio")
    assert found.expected_loss_ratio.tolist() == pytest.approx([0.9, 0.6, 0.6, 0.6, 0.2, 0.2])


def test_a_selection_that_moves_the_default_loss_ratio_shows(models):
    for method in ("expected_loss_ratio", "paid_bornhuetter_ferguson"):
        assert total(models, "tail", method).unpaid > total(models, "untouched", method).unpaid
        assert total(models, "tail", method).is_overridden
    assert not total(models, "tail", "paid_cape_cod").is_overridden


def test_the_usual_headers_narrow_a_selection(tmp_path):
    text = "Selection,Company,LOB,Accident Year,Value\nELR,7,Auto,2023,0.5\n"
    write(tmp_path, {"selections.csv": text})
    models = Models(files={"selections": files_of_input("selections", tmp_path, tmp_path)})
    found = models.ref("given_selections").select("insurer_id, line, year(origin_date)")
    assert found.fetchall() == [("7", "Auto", 2023)]


def test_selected_factors_develop_a_lone_diagonal_and_a_short_one(models):
    assert total(models, "lone").ultimate == pytest.approx(1.1 * (300 + 1.5 * (200 + 2 * 100)))
    assert rows(models, "reserve_estimates_by_origin", "short").ultimate.iloc[-1] == pytest.approx(
        90 / 0.4
    )
    assert total(models, "short").is_reliable


@pytest.mark.parametrize(
    ("selections", "message"),
    [
        ([choice("factor", value=1.1)], "s.csv, line 0: it needs age_months"),
        ([choice("loss_ratio", value=65.0)], "such as 0.65"),
        ([choice("loss_ratio", origin="last year", value=0.6)], "origin must be written"),
        ([choice("tail", measure="case", value=1.1)], "must be paid or incurred"),
        ([choice("tail", value=1.1)], "so give a measure"),
        ([choice("loss_ratio", value=0.6), choice("loss_ratio", value=0.7)], "contradicts s.csv"),
        ([choice("loss_ratio", "nobody", value=0.6)], "matches nothing.*the insurer nobody"),
        ([choice("factor", measure="paid", age_months=2, value=1.1)], "no factor starts at 2"),
        ([choice("exclude_link", origin="2023", age_months=12)], "no link from 12 months"),
        ([choice("method", method="cape_cod")], 'no estimate by "cape_cod". It has: .*paid_cape'),
        ([choice("method", origin="2023", method="paid_cape_cod")], "no method is chosen"),
    ],
)
def test_a_selection_that_makes_no_sense_is_refused(selections, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        reserve_models(BOOK, selections=selections).ref("origin_estimates")


def test_a_build_reads_selections_from_a_file(tmp_path):
    lines = ["insurer_id,line,accident_year,report_year,incurred_loss,paid_loss,earned_premium"]
    for year, row in enumerate(SMALL, 2020):
        lines += [f"7,comauto,{year},{year + lag},3000,{paid},4000" for lag, paid in enumerate(row)]
    selections = (
        "Selection,Line,Measure,Origin,Age,Value,Method,Note\n"
        "tail,comauto,paid,,,1.05,,benchmark\n"
        "Exclude link,,,2022,12,,,\n"
        "loss ratio,,,,,75%,,plan\n"
        "method,,,,,,expected_loss_ratio,\n"
    )
    write(tmp_path, {"schedule_p.csv": "\n".join(lines), "selections.csv": selections})
    output = tmp_path / "out.duckdb"
    lossmart.build(input_dir=tmp_path, output=output, only=["reserves"])
    with duckdb.connect(output, read_only=True) as built:
        unpaid = dict(built.sql("select method, unpaid from reserves.reserve_estimates").fetchall())
    assert unpaid["selected"] == pytest.approx(0.75 * 16_000 - 8000)
    ultimate = 2200 + 22 / 21 * (2350 + F2 * (2150 + 1300 * 3800 / 2100))
    assert unpaid["paid_chain_ladder"] == pytest.approx(1.05 * ultimate - 8000)

    write(tmp_path, {"selections.csv": selections.replace("2022", "2019")})
    with pytest.raises(lossmart.LossmartError, match=r"selections.csv, line 3: it matches nothing"):
        lossmart.build(input_dir=tmp_path, output=output, only=["reserves"])


def test_a_triangle_as_it_is_printed_gives_its_reserve(tmp_path):
    printed = ["Paid losses, commercial auto", "", "Accident Year,12,24,36,48"]
    for year, row in enumerate(SMALL, 2020):
        printed.append(
            ",".join([str(year), *(f'"{paid:,}"' for paid in row), *[""] * (year - 2020)])
        )
    write(tmp_path, {"triangles.csv": "\n".join(printed), "lossmart.yml": "settings: {tail: none}"})
    lossmart.build(input_dir=tmp_path, output=tmp_path / "out.duckdb", only=["reserves"])
    with duckdb.connect(tmp_path / "out.duckdb", read_only=True) as built:
        unpaid = dict(built.sql("select method, unpaid from reserves.reserve_estimates").fetchall())
    assert unpaid["paid_chain_ladder"] == pytest.approx(RESERVE)
