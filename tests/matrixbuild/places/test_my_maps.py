"""A map from Google My Maps keeps its layers and notes, through a clean list and a build."""

import pytest

import matrixbuild
from matrixbuild.places.reading import read_places
from matrixbuild.places.writing import write_places


def mark(name, note="", **data):
    fields = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in data.items())
    return (
        f"<Placemark><name>{name}</name><description><![CDATA[{note}]]></description>"
        f"<ExtendedData>{fields}</ExtendedData>"
        f"<Point><coordinates>7.4{ord(name)},43.73,0</coordinates></Point></Placemark>"
    )


def layer(name, *marks):
    return f"<Folder><name>{name}</name>{''.join(marks)}</Folder>"


@pytest.fixture
def kept(tmp_path):
    def build(*parts):
        file, clean = tmp_path / "map.kml", tmp_path / "places.csv"
        file.write_text(f"<kml><Document><name>Trip</name>{''.join(parts)}</Document></kml>")
        write_places(clean, read_places(file).places)
        city = matrixbuild.build(clean, provider="mock")
        notes = (place.description for place in city.places)
        return list(zip(city.column("layer"), notes, strict=True))

    return build


def test_each_place_has_its_layers_and_its_notes_as_text(kept):
    photo = '<img src="https://example.org/a.jpg" /><br><br>'
    assert kept(
        layer("Day 1", mark("A", f"{photo}Go <b>early</b>, by 10<br>Tea &amp; cake.")),
        layer(
            "Food",
            mark("B", f"{photo}description: Socca<br>Stars: 2", description="Socca", Stars=2),
            mark("C", "description: <br>Stars: 3", description="", Stars=3),
        ),
        layer("Hotels", mark("D", Beschreibung="Ruhig"), mark("E", "Old", Notes="Dear", layer=3)),
        layer("Must see", mark("A", "Book ahead")),
    ) == [
        ("Day 1; Must see", "Go early, by 10; Tea & cake. Book ahead"),
        ("Food", "Socca"),
        ("Food", None),
        ("Hotels", "Ruhig"),
        ("Hotels", "Old; Dear"),
    ]


def test_a_layer_exported_alone_keeps_its_name_and_notes_that_give_hours(kept):
    notes = "Open 9:00-17:00", "Mo-Fr 10:00-18:00"
    assert kept(*map(mark, "AB", notes)) == [("Trip", note) for note in notes]


@pytest.mark.parametrize("names", [("Monday", "Tuesday"), ("Morning", "Sunset"), ("Free", "10 €")])
def test_a_layer_may_be_called_anything(kept, names):
    assert kept(*map(layer, names, map(mark, "AB"))) == [(name, None) for name in names]
