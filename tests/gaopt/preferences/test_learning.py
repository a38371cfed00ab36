import runpy

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from openpyxl import Workbook
from PIL import Image

from gaopt.preferences import learn, predict
from gaopt.preferences.effects import mean_effect
from gaopt.preferences.wording import describe
from matrixbuild import InputError
from tests.gaopt.preferences.travellers import EXAMPLE, write_table

ROWS = 40
COST = [100 + 7 * (11 * row % ROWS) for row in range(ROWS)]
RAIN = ["yes", "no", "no", "no"] * (ROWS // 4)
RATING = [9 - cost / 100 - 2 * (rain == "yes") for cost, rain in zip(COST, RAIN, strict=True)]


@pytest.fixture
def table(tmp_path):
    def write(**changes):
        columns = {"cost": COST, "rain": RAIN, "rating": RATING} | changes
        return write_table(tmp_path / "ratings.csv", **columns)

    return write


def with_cell(values, text):
    """The column with `text` in row 5 of the file."""
    return [*values[:3], text, *values[4:]]


def test_the_example_is_what_its_generator_writes():
    assert runpy.run_path(EXAMPLE.with_name("generate.py"))["table"]() == EXAMPLE.read_text()


@pytest.fixture(scope="module")
def model():
    return learn(EXAMPLE, "rating").model


def test_the_example_is_learned_down_to_its_noise(model, tmp_path):
    generator = runpy.run_path(EXAMPLE.with_name("generate.py"))
    assert model.accuracy.mars_rmse == pytest.approx(generator["NOISE"], rel=0.15)
    assert model.accuracy.linear_rmse > 2 * model.accuracy.mars_rmse
    trips = [(1500, 200, 1, "thrifty", "dry"), (1000, 300, 3, "hurried", "rain")]
    names = ("cost", "duration_min", "walk_km", "traveller", "weather")
    new = write_table(
        tmp_path / "new.csv", **dict(zip(names, zip(*trips, strict=True), strict=True))
    )
    expected = [generator["true_rating"](*trip) for trip in trips]
    assert predict(model, new).values == pytest.approx(expected, abs=0.15)


def test_errors_are_measured_on_rows_held_out(table):
    rng = np.random.default_rng(0)
    noise = {f"x{number}": rng.random(ROWS) for number in range(12)}
    learned = learn(table(**noise, rating=rng.random(ROWS)), "rating")
    assert learned.model.accuracy.linear_rmse > learned.model.accuracy.mean_rmse
    assert "does not beat the mean rating in cross-validation" in learned.warnings[0]


@pytest.mark.parametrize(("effect", "is_slight"), [(0.35, True), (2, False)])
def test_a_real_effect_beats_the_mean(effect, is_slight):
    rng = np.random.default_rng(0)
    sunny = rng.random(2000) < 0.5
    visits = {"sunny": sunny, "rating": effect * sunny + rng.normal(size=2000)}
    told = " ".join(learn(pd.DataFrame(visits), "rating").warnings)
    assert "does not beat" not in told and ("little better" in told) == is_slight


def test_the_printed_formula_gives_the_predictions(model):
    formula = " ".join(describe(model).split("\n\n")[0].splitlines()[1:])
    formula = formula.replace("[", "(").replace(" is ", " == '").replace("]", "')")
    header, first = (line.split(",") for line in EXAMPLE.read_text().splitlines()[1:3])
    trip = {k: v if v.isalpha() else float(v) for k, v in zip(header, first, strict=True)}
    assert eval(formula, trip) == pytest.approx(predict(model, EXAMPLE).values[0], abs=0.01)


def test_ids_remarks_and_free_text_are_left_out(table):
    extras = {
        "Trip ID": range(ROWS),
        "who": [f"guest {row}" for row in range(ROWS)],
        "notes": ["fine", "good"] * (ROWS // 2),
        "tip": with_cell([""] * ROWS, "5"),
    }
    kept = {"guide_id": [1, 2] * (ROWS // 2), "party": ["1", "2", "2", "3+"] * (ROWS // 4)}
    learned = learn(table(**extras, **kept, age=range(ROWS)), "RATING", ignore=["Age"])
    assert [factor.name for factor in learned.model.numbers] == ["cost"]
    assert [factor.name for factor in learned.model.categories] == ["rain", *kept]
    assert [warning.split("'")[1] for warning in learned.warnings] == list(extras)


def test_a_spreadsheets_dialect_gives_the_same_model(table, tmp_path):
    trips = zip(COST, with_cell(RAIN, " NO "), RATING, strict=True)
    lines = [f"{cost};{rain};{rating}".replace(".", ",") for cost, rain, rating in trips]
    saved = tmp_path / "saved.csv"
    saved.write_text("\r\n".join(["Rating", "", "cost;rain;rating", *lines]), encoding="utf-16")
    assert learn(saved, "rating").model == learn(table(), "rating").model


@pytest.mark.parametrize("style", ["${:,.2f}", "{} TL", "{},00 ₺", "EUR {}"])
def test_one_currency_throughout_is_dropped(table, style):
    dear = [cost * 10 for cost in COST]
    expected = learn(table(cost=dear), "rating").model
    assert learn(table(cost=list(map(style.format, dear))), "rating").model == expected


def test_a_workbook_gives_the_same_model(table, tmp_path):
    book = Workbook()
    book.active.append(["Survey of guests"])
    sheet, ratings = book.create_sheet(), [round(rating, 2) for rating in RATING]
    for row in [("cost", "rain", "rating"), *zip(COST, RAIN, ratings, strict=True)]:
        sheet.append(row)
    book.save(tmp_path / "ratings.xlsx")
    expected = learn(table(rating=ratings), "rating").model
    assert learn(tmp_path / "ratings.xlsx", "rating").model == expected


def test_a_mistyped_level_is_warned_of(table):
    (warning,) = learn(table(rain=with_cell(RAIN, "no.")), "rating").warnings
    assert "column 'rain' has 'no.' (row 5) in fewer than 4 rows" in warning


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cost": with_cell(COST, "")}, "row 5, column 'cost': the cell is empty"),
        ({"cost": with_cell(COST, "12o")}, "row 5, column 'cost': '12o' is not a number"),
        ({"cost": with_cell(COST, "nan")}, "row 5, column 'cost': 'nan' is not a number"),
        ({"cost": with_cell(COST, "1e200")}, r"row 5, column 'cost': 1e\+200 is too large"),
        ({"cost": [f"{cost} h" for cost in COST]}, "row 2, column 'cost': '100 h' is not"),
        ({"cost": with_cell([f"${c}" for c in COST], "€9")}, "row 5, column 'cost': '€9' is not"),
        ({"rain": with_cell(RAIN, "")}, "row 5, column 'rain': the cell is empty"),
        ({"rating": with_cell(RATING, "good")}, "row 5, column 'rating': 'good' is not"),
        ({"rating": [3] * ROWS}, "every rating is 3"),
        ({"cost": [1] * ROWS, "rain": ["no"] * ROWS}, "nothing to learn from"),
        ({"cost": COST[:5], "rain": RAIN[:5], "rating": RATING[:5]}, "too few rows: 5.*least 12"),
        ({f"x{number}": COST for number in range(30)}, "too few rows: 40.*32 factors"),
        ({f"x{number}": COST for number in range(100)}, "above the limit of 100"),
    ],
)
def test_bad_ratings_are_named(table, changes, cause):
    with pytest.raises(InputError, match=f"ratings.csv.*{cause}"):
        learn(table(**changes), "rating")


def test_a_missing_target_a_repeated_title_and_a_bad_degree(table):
    with pytest.raises(InputError, match="no column is named 'ratng'; did you mean 'rating'"):
        learn(table(), "ratng")
    with pytest.raises(InputError, match="2 columns are named 'cost'"):
        learn(table(**{"cost ": COST}), "rating")
    with pytest.raises(InputError, match="`degree` must be 1 to 3"):
        learn(table(), "rating", degree=4)


class TestPredict:
    @pytest.fixture
    def apply(self, table, tmp_path):
        model = learn(table(age=[20, 30, 40, 50, 60] * (ROWS // 5)), "rating").model
        return lambda **columns: predict(model, write_table(tmp_path / "new.csv", **columns))

    def test_it_needs_only_the_factors_used_in_any_order_and_case(self, apply):
        predictions = apply(Rain=["TRUE", "no"], other=["", "x"], COST=[200, 900])
        assert predictions.values == pytest.approx([5, 0])
        (warning,) = predictions.warnings
        assert "row 3: cost is outside the ratings that the model saw (100 to 373)" in warning

    @pytest.mark.parametrize(
        ("columns", "cause"),
        [
            ({"cost": [200]}, "no column is named 'rain'.*the model needs rain"),
            ({"cost": [200], "rain": ["hail"]}, "row 2, column 'rain': 'hail' is not in the"),
            ({"cost": [200], "rain": [""]}, "row 2, column 'rain': it is empty"),
            ({"cost": [""], "rain": ["no"]}, "row 2, column 'cost': the cell is empty"),
            ({"cost": [], "rain": []}, "no rows"),
        ],
    )
    def test_faults_are_named(self, apply, columns, cause):
        with pytest.raises(InputError, match=f"new.csv.*{cause}"):
            apply(**columns)


def test_an_effect_averages_over_the_other_factors(table):
    sample = {"cost": np.array(COST, float), "rain": np.array(RAIN)}
    effect = mean_effect(learn(table(), "rating").model, sample, "cost", [100, 300])
    assert effect == pytest.approx([7.5, 5.5])


def test_names_that_look_like_markup_are_plotted_as_text(tmp_path):
    columns = {r"$\cost$ 東": COST, "$^$": [f"_${rain}_$" for rain in RAIN], "$_$ r": RATING}
    learn(write_table(tmp_path / "odd.csv", **columns), "$_$ r").plot(tmp_path / "effects.png")
    with Image.open(tmp_path / "effects.png") as picture:
        assert picture.convert("L").getextrema() == (0, 255)


@given(
    st.integers(0, 900), st.integers(0, 20), st.text(',;"\n.-e019 $aİ\0', max_size=6), st.booleans()
)
@example(0, 0, "", False)
@example(900, 0, "\n", False)
def test_a_damaged_table_is_read_or_refused(tmp_path_factory, at, cut, patch, truncate):
    path = tmp_path_factory.getbasetemp() / "damaged-ratings.csv"
    text = "\n".join(EXAMPLE.read_text().splitlines()[1:26])
    damaged = text[:at] + patch + ("" if truncate else text[at + cut :])
    path.write_bytes(damaged.encode())
    try:
        values = predict(learn(path, "rating", degree=1).model, path).values
    except InputError as error:
        assert damaged.strip() != text
        assert "damaged-ratings.csv" in str(error)
    else:
        assert len(values) >= 12 and np.isfinite(values).all()


def test_a_frame_teaches_and_is_predicted_as_its_file_is(table):
    frame = pd.DataFrame({"cost": COST, "rain": RAIN, "rating": RATING})
    model = learn(frame, "rating").model
    assert model == learn(table(), "rating").model
    assert predict(model, frame.iloc[5:9]).values == pytest.approx(RATING[5:9])
    with pytest.raises(InputError, match="the frame, row 4, column 'cost'"):
        learn(frame.assign(cost=with_cell(COST, None)), "rating")
