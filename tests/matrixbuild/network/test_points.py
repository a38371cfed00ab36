"""Origins and destinations as people have them, and the same frames and files in `build`."""

import sys

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import matrixbuild
from matrixbuild import InputError, WayfareWarning
from matrixbuild.network.points import read_points
from tests.matrixbuild.network.cities import points, square, street
from tests.matrixbuild.streets.towns import Town


def with_geometry(frame, crs=2154):
    shapes = geopandas.points_from_xy(frame["lon"], frame["lat"], crs=4326)
    return geopandas.GeoDataFrame(frame.drop(columns=["lat", "lon"]), geometry=shapes).to_crs(crs)


def read_by_both(source):
    city = matrixbuild.build(source)
    return read_points(source, "origins", None).lat_lon, np.column_stack([city.lat, city.lon])


# Metres, degrees of another datum, and feet.
@pytest.mark.parametrize("crs", [2154, 4230, 2263])
@pytest.mark.parametrize("suffix", ["", ".gpkg", ".parquet", ".shp"])
def test_geometry_is_read_in_its_own_crs(sights, tmp_path, crs, suffix):
    places = (
        sights.assign(lon=sights["lon"] - 81.4, lat=sights["lat"] - 3) if crs == 2263 else sights
    )
    # Stale columns of coordinates do not count.
    source = with_geometry(places, crs).assign(x=1.0, y=2.0)
    if suffix:
        file = tmp_path / f"places{suffix}"
        source.to_parquet(file) if suffix == ".parquet" else source.to_file(file)
        source = file
    for found in read_by_both(source):
        np.testing.assert_allclose(found, places[["lat", "lon"]], atol=1e-7, rtol=0)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_geometry_without_a_crs_or_in_a_wrong_one_is_refused(sights, tmp_path):
    bare = with_geometry(sights).set_crs(None, allow_override=True)
    bare.to_file(tmp_path / "bare.gpkg")
    for source, words in [
        (bare, "has no CRS"),
        (tmp_path / "bare.gpkg", "bare.gpkg: its geometry has no CRS"),
        (bare.set_crs(4326), "row 1: .* is no position in its CRS, WGS 84"),
    ]:
        for read in (matrixbuild.build, lambda given: read_points(given, "origins", None)):
            with pytest.raises(InputError, match=words):
                read(source)


HORSESHOE = shapely.box(7.42, 43.73, 7.43, 43.74) - shapely.box(7.422, 43.732, 7.428, 43.74)
RING = shapely.box(7.42, 43.73, 7.43, 43.74) - shapely.box(7.422, 43.732, 7.428, 43.738)
ISLANDS = shapely.box(7.42, 43.73, 7.421, 43.731) | shapely.box(7.429, 43.739, 7.43, 43.74)


@pytest.mark.parametrize("area", [HORSESHOE, RING, ISLANDS], ids=["horseshoe", "ring", "islands"])
def test_an_area_counts_as_a_point_inside_it(tmp_path, area):
    frame = geopandas.GeoDataFrame({"name": ["Park"]}, geometry=[area], crs=4326)
    frame.to_file(tmp_path / "park.geojson")
    frame.to_csv(tmp_path / "park.csv", index=False)
    for source in (frame.to_crs(2154), tmp_path / "park.geojson", tmp_path / "park.csv"):
        for ((lat, lon),) in read_by_both(source):
            assert area.contains(shapely.Point(lon, lat))


@pytest.mark.parametrize(
    "ids",
    [
        pd.array([7, 3], "int32"),
        pd.array([2**62 + 1, 2**62], "Int64"),
        pd.array(["007", "7"], "string"),
        pd.Categorical(["b", "a"]),
        np.array([1.5, 2.0]),
    ],
    ids=lambda ids: str(ids.dtype),
)
def test_ids_keep_their_type_so_that_a_merge_works(tmp_path, ids):
    network, cells = street(tmp_path), points(a=0, b=500).assign(id=ids, people=[10, 20])
    times, access = network.travel_times(cells), network.access(cells, within_min=1)
    stored = pd.read_parquet(network.travel_times(cells, out=tmp_path / "times.parquet"))
    assert times["to_id"].dtype == access["from_id"].dtype == cells["id"].dtype
    for table in (times, stored):
        merged = table.merge(cells, left_on="to_id", right_on="id")
        assert merged["people"].tolist() == [10, 20, 10, 20]


def test_ids_come_from_a_named_column_the_index_or_the_rows(tmp_path):
    network, cells = street(tmp_path), points(a=0, b=500).rename(columns={"id": "zone"})
    cells.to_csv(tmp_path / "cells.csv", index=False)
    cells.assign(id=["01", "02"]).to_csv(tmp_path / "codes.csv", index=False)
    cells.assign(id=[5, 6]).to_csv(tmp_path / "numbers.csv", index=False, sep=";", decimal=",")
    for source, id_column, expected, is_assumed in [
        (cells, "zone", ["a", "b"], False),
        (cells.set_index("zone"), None, ["a", "b"], False),
        (cells, None, [0, 1], True),
        (with_geometry(cells).geometry, None, [0, 1], True),
        (tmp_path / "cells.csv", "zone", ["a", "b"], False),
        (tmp_path / "codes.csv", None, ["01", "02"], False),
        (tmp_path / "numbers.csv", None, [5, 6], False),
    ]:
        table = network.travel_times(source, id_column=id_column)
        assert table["to_id"].tolist() == expected * 2
        assert table["travel_time"][1] == pytest.approx(6, abs=0.01)
        assert any("no column of ids" in line for line in table.attrs["assumed"]) == is_assumed


def test_a_datasets_numbers_come_back_as_numbers(sights):
    more = {"pupils": [120, 80], "share": [0.25, np.nan], "postcode": ["01067", "10115"]}
    frame = matrixbuild.build(sights[:2].assign(**more)).to_frame()
    assert frame["pupils"].sum() == 200 and pd.api.types.is_integer_dtype(frame["pupils"])
    assert frame["share"].sum() == 0.25 and frame["share"].isna().tolist() == [False, True]
    assert frame["postcode"].tolist() == more["postcode"]


def test_points_far_from_any_street_get_nan_and_one_warning(tmp_path):
    network = street(tmp_path, settings={"snap_limit_m": 300})
    cells = points(a=0, near=(500, 250), far=(1000, 400), away=(90_000, 0))
    with pytest.warns(WayfareWarning) as caught:
        times = square(network.travel_times(cells))
        access = network.access(cells, cells[:2], within_min=30)["access"]
    assert len(caught) == 2 and "2 of 4 points (id far, away)" in str(caught[0].message)
    assert "2 of those lie outside the extract" in str(caught[0].message)
    assert "may be off: 1 of 4 points (id near)" in str(caught[0].message)
    expected = np.where(np.eye(4), 0, np.nan)
    expected[0, 1] = expected[1, 0] = 9
    np.testing.assert_allclose(times, expected, atol=0.01)
    np.testing.assert_array_equal(access, [2, 2, np.nan, np.nan])


def test_points_on_paths_that_lead_nowhere_are_counted(tmp_path):
    town = Town(tmp_path)
    town.street((0, 0), (9000, 0))
    town.path((0, 600), (200, 600))
    with pytest.warns(WayfareWarning, match=r"cut off .* 1 of 2 points \(id dock\)"):
        table = matrixbuild.Network(osm=town.write()).travel_times(points(a=0, dock=(50, 600)))
    assert table["travel_time"].isna().tolist() == [False, True, True, False]


def test_faulty_points_get_a_message_that_names_the_cause(tmp_path, monkeypatch):
    network, cells = street(tmp_path), points(a=0, b=500, c=900)
    shapes = with_geometry(cells, 2056)
    for layer in ("schools", "cells"):
        shapes.to_file(tmp_path / "two.gpkg", layer=layer)
    (tmp_path / "bad.gpkg").write_text("no database")
    (tmp_path / "gap.csv").write_text("id,name,lat,lon\n1,A,47,8\n2,B,,\n")
    line = shapely.LineString([(0, 0), (1, 1)])
    for source, words in [
        (cells.assign(id=["a", "b", "a"]), "id a is repeated, in row 1 and row 3"),
        (cells.assign(id=["a", None, "c"]), "row 2: the id is missing"),
        (cells.assign(lat=[47, np.nan, None]), r"row 2 \(id b\): .* missing, as in 1 more"),
        (cells.assign(lat=["47", "47", "north"]), "row 3, column 'lat': 'north' is not a number"),
        (cells.assign(lat=5e6), "no latitude and longitude; give projected"),
        (cells.drop(columns="lat"), "coordinates are missing; give the columns lat and lon"),
        (cells[:0], "it is empty"),
        (shapes[:0], "it is empty"),
        (cells.iloc[0], "one row or column"),
        (cells.rename(columns={"lat": "lon", "lon": "lat"}), "outside the extract.*look swapped"),
        (shapes.set_geometry([shapes.geometry[0], None, shapely.Point()]), "row 2 .* missing"),
        (shapes.set_geometry([line] * 3, crs=2056), "row 1: a line is no place"),
        (tmp_path / "two.gpkg", "layers schools, cells"),
        (tmp_path / "bad.gpkg", "bad.gpkg: damaged"),
        (tmp_path / "gap.csv", r"gap.csv, row 3 \(id 2\): its coordinates are missing"),
    ]:
        with pytest.raises(InputError, match=words):
            network.travel_times(source)
    monkeypatch.setitem(sys.modules, "geopandas", None)
    with pytest.raises(InputError, match=r"needs geopandas.*\[geo\]"):
        network.travel_times(tmp_path / "two.gpkg")
    assert network.travel_times(cells, out=tmp_path / "plain.csv").exists()
