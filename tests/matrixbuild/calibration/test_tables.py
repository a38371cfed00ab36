"""Tables of rides as commissions and fleets export them."""

import gzip

import numpy as np
import pandas as pd
import pytest

from matrixbuild import InputError
from matrixbuild.calibration.calibrate import calibrate
from matrixbuild.calibration.cells import read_cells
from matrixbuild.calibration.observed import POINTS, observed_rides
from matrixbuild.common.files import MEGABYTE
from tests.matrixbuild.calibration.fleet import fleet_rides
from tests.support import invoke

RIDES = fleet_rides(60)
START = RIDES["pickup_time"]
END = START + pd.to_timedelta((60 * RIDES["minutes"]).round(), unit="s")
# Lisbon is an hour ahead of UTC in July.
UTC = START - pd.Timedelta(hours=1)


def ends(*titles):
    return dict(zip(titles, RIDES[POINTS].to_numpy().T, strict=True))


def point(form, side):
    return [form.format(*pair) for pair in RIDES[[f"{side}_lat", f"{side}_lon"]].to_numpy()]


EXPORTS = {
    "new york": {
        "VendorID": 2,
        "tpep_pickup_datetime": START,
        "tpep_dropoff_datetime": END,
        "trip_distance": RIDES["km"] / 1.609344,
        **ends("pickup_latitude", "pickup_longitude", "dropoff_latitude", "dropoff_longitude"),
        "total_amount": RIDES["fare"] + 3,
        "fare_amount": RIDES["fare"],
        "tip_amount": 3,
    },
    "chicago": {
        "Trip Start Timestamp": START.dt.strftime("%m/%d/%Y %I:%M:%S %p"),
        "Trip End Timestamp": END.dt.floor("15min").dt.strftime("%m/%d/%Y %I:%M:%S %p"),
        "Trip Seconds": (60 * RIDES["minutes"]).map("{:,.0f}".format),
        "Trip Miles": RIDES["km"] / 1.609344,
        "Fare": RIDES["fare"].map("${:.2f}".format),
        "Pickup Centroid Location": point("POINT ({1} {0})", "from"),
        "Dropoff Centroid Location": point("POINT ({1} {0})", "to"),
    },
    "unix time": {
        "timestamp": (UTC - pd.Timestamp(0)).dt.total_seconds().astype(int),
        **ends("startLat", "startLng", "endLat", "endLng"),
        "duration": (60 * RIDES["minutes"]).round(),
        "distance": RIDES["km"] * 1000,
        "price": RIDES["fare"],
    },
    "utc": {
        "started_at": UTC.dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "ended_at": END.dt.strftime("%Y-%m-%dT%H:%M:%S+01:00"),
        "origin": point("{}, {}", "from"),
        "destination": point("{}, {}", "to"),
    },
    "turkish": {
        "Tarih": START.dt.strftime("%d.%m.%Y"),
        "Biniş saati": START.dt.strftime("%H:%M:%S"),
        "Süre": (END - START).astype(str).str[-8:],
        **ends("Biniş enlem", "Biniş boylam", "İniş enlem", "İniş boylam"),
        "Ücret": RIDES["fare"],
    },
}


def read(source, most=1000, named=None, order=None):
    return observed_rides(read_cells(source, named or {}, None, most), None, order)[0]


@pytest.mark.parametrize("separators", [",.", ";,"])
@pytest.mark.parametrize("export", EXPORTS)
def test_every_export_gives_the_same_rides(export, separators, tmp_path):
    table = pd.DataFrame(EXPORTS[export])
    table.to_csv(tmp_path / "rides.csv", index=False, sep=separators[0], decimal=separators[1])
    rides = read(tmp_path / "rides.csv")
    assert rides["start"].tolist() == START.tolist()
    known = rides.dropna(axis=1, how="all").columns.drop("start")
    assert len(known) == {"utc": 5, "turkish": 6}.get(export, 7)
    np.testing.assert_allclose(rides[known], RIDES[known], rtol=1e-6)


def test_a_workbook_a_packed_file_and_a_sample(tmp_path):
    RIDES.to_excel(tmp_path / "rides.xlsx", index=False)
    (tmp_path / "rides.csv.gz").write_bytes(gzip.compress(RIDES.to_csv(index=False).encode()))
    whole = read(tmp_path / "rides.xlsx")
    pd.testing.assert_frame_equal(read(tmp_path / "rides.csv.gz"), whole, check_index_type=False)
    sample = read(tmp_path / "rides.csv.gz", most=30)
    assert len(sample) == 30 and sample["start"].equals(whole["start"][sample.index])


@pytest.mark.parametrize(
    ("filling", "limit"),
    [(b"\n" * 1_300_000, "1,100,000 blank rows"), (b'"' + b"x" * 3_000_000, "limit of 2 MB")],
    ids=["blank", "quote"],
)
def test_an_oversized_file_is_refused_with_its_limit(tmp_path, monkeypatch, filling, limit):
    monkeypatch.setattr("matrixbuild.calibration.cells._CHUNK_BYTES", 2 * MEGABYTE)
    header, rows = RIDES.to_csv(index=False).encode().split(b"\n", 1)
    (tmp_path / "rides.csv.gz").write_bytes(gzip.compress(header + b"\n" + rows * 80 + filling, 1))
    with pytest.raises(InputError, match=limit):
        read(tmp_path / "rides.csv.gz")


def test_dates_that_could_be_either_way_round_are_not_guessed():
    early = RIDES[START.dt.day <= 12]
    table = early.assign(pickup_time=early["pickup_time"].dt.strftime("%d/%m/%Y %H:%M:%S"))
    with pytest.raises(InputError, match="`date_order='dmy'`"):
        read(table)
    assert read(table, order="dmy")["start"].tolist() == early["pickup_time"].tolist()


def test_a_column_can_be_named():
    table = RIDES.rename(columns={"pickup_time": "Hired", "minutes": "Meter"})
    rides = read(table, named={"start": "hired", "minutes": "Meter"})
    np.testing.assert_allclose(rides["minutes"], RIDES["minutes"])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (RIDES.drop(columns="to_lon"), "no column holds the longitude where a ride ends"),
        (RIDES.drop(columns="pickup_time"), "no column holds the date and time"),
        (RIDES.drop(columns="minutes"), "no column holds a ride's minutes or its end time"),
        (RIDES[:9], "too few rides: 9 can be used"),
        (pd.concat([RIDES[:5]] * 20), "too few rides: 5 can be used"),
        (RIDES.assign(minutes=0), "too few rides: 0 .* 60 shorter than a minute"),
        (RIDES.assign(minutes=RIDES["minutes"] * 60), "read as minutes, the median ride goes"),
        (RIDES.assign(fare="ask driver 7"), "'fare', row .*'ask driver 7' is not a number"),
        (RIDES.assign(from_lat=4_300_000), "not degrees"),
        (RIDES.assign(to_lat=RIDES["to_lon"], to_lon=RIDES["to_lat"]), "coordinates|swapped"),
    ],
)
def test_a_bad_table_gets_its_cause(table, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(table, provider="mock")


def test_the_command_does_not_write_over_the_rides(tmp_path):
    RIDES.to_csv(tmp_path / "rides.csv")
    done = invoke("matrixbuild", "calibrate", "rides.csv", "--out", "rides.csv", cwd=tmp_path)
    assert done.returncode == 2 and "overwrite the rides" in done.stderr


@pytest.mark.parametrize(
    "wrong", [{"out": "."}, {"sample": 5}, {"date_order": "ymd"}, {"walk_km": 1}]
)
def test_the_function_names_a_wrong_keyword(wrong):
    with pytest.raises(InputError) as raised:
        calibrate(RIDES, **wrong)
    assert [raised.value.key] == list(wrong)


def test_a_week_with_empty_hours_is_drawn(tmp_path):
    picture = calibrate(RIDES[START.dt.day_of_week > 0], provider="mock").save(
        tmp_path / "traffic.json"
    )
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("form", ["({})", "{}-", "{}° W", "W {}"])
def test_a_longitude_keeps_its_sign_however_that_is_written(form):
    rides = read(RIDES.assign(from_lon=(-RIDES["from_lon"]).map(form.format)))
    np.testing.assert_allclose(rides["from_lon"], RIDES["from_lon"])


def test_a_point_marks_thousands_beside_decimal_commas(tmp_path):
    seconds = (60 * RIDES["minutes"]).map("{:,.0f}".format).str.replace(",", ".")
    table = RIDES.drop(columns="minutes").assign(seconds=seconds)
    table.to_csv(tmp_path / "rides.csv", index=False, sep=";", decimal=",")
    assert seconds.str.contains(".", regex=False).any()
    np.testing.assert_allclose(read(tmp_path / "rides.csv")["minutes"], RIDES["minutes"])
