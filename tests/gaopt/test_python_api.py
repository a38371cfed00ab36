import datetime
import inspect
from collections.abc import Sequence
from threading import Event
from typing import Any

import numpy as np
import pandas as pd
import pytest

import gaopt
import matrixbuild
from gaopt.preferences import learn, load_model, predict
from matrixbuild import InputError
from scripts.write_keywords import modules
from tests.gaopt.enumeration import every_route
from tests.gaopt.preferences.travellers import EXAMPLE
from tests.support import FIXTURES, random_city

CITY = random_city(5, 3)
LABELS = ["Ayasofya", "Galata", "Kadıköy", "Moda", "Pera"]
FRAME = pd.DataFrame(CITY.distance_km, LABELS, LABELS)


def test_a_frames_labels_are_the_ids_whatever_the_order_of_its_columns():
    best = min(every_route(CITY), key=lambda route: route.distance)
    found = gaopt.solve(FRAME[LABELS[::-1]].mask(np.eye(5, dtype=bool)[::-1]))
    assert found.route == tuple(LABELS[int(place) - 1] for place in best.route)
    assert gaopt.evaluate(FRAME, found.route).value == pytest.approx(best.distance)


def test_a_frame_read_from_a_csv_has_numbers_on_one_axis_and_text_on_the_other():
    frame = pd.DataFrame([[0, 1, 9], [9, 0, 1], [1, 9, 0]], [10, 20, 30], ["10", "20", "30"])
    assert gaopt.solve(frame, start=20).route == ("20", "30", "10")


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.reset_index(), "set_index"),
        (FRAME.rename(index={"Moda": "Pera"}), "rows repeat the label Pera"),
        (FRAME.assign(Moda=[1, None, 1, 1, 1]), "row 'Galata', column 'Moda'"),
        (FRAME.assign(Pera=[1, 1, "far", 1, 1]), "row 'Kadıköy', column 'Pera': far"),
        (FRAME.assign(Pera=-1), "-1 is not a distance"),
        (FRAME.assign(Pera=pd.Timedelta(minutes=5)), "time spans"),
    ],
)
def test_a_bad_frame_is_explained_by_its_labels(frame, message):
    with pytest.raises(InputError, match=message):
        gaopt.solve(frame)


@pytest.mark.parametrize("wrong", [object(), 3.5, {"a": object()}, [[object()]], b"x"])
def test_no_kind_of_argument_leaks_a_type_error(wrong):
    keywords = inspect.signature(gaopt.solve).parameters.keys() - {"dataset"}
    # To these, 3.5 or b"x" is a good value.
    keywords -= {"budget", "time_limit"} if wrong == 3.5 else set()
    calls = [
        lambda: gaopt.solve(wrong),
        lambda: gaopt.pareto(wrong),
        lambda: gaopt.evaluate(CITY, wrong),
        lambda: learn(wrong, "rating"),
        lambda: learn(EXAMPLE, wrong),
        lambda: learn(EXAMPLE, "rating", degree=wrong),
        lambda: learn(EXAMPLE, "rating", ignore=wrong),
        lambda: predict(wrong, EXAMPLE),
        lambda: predict(FIXTURES / "v1" / "preferences.json", wrong),
        *(lambda name=name: gaopt.solve(CITY, **{name: wrong}) for name in keywords),
    ]
    for call in calls:
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"start": "Atlantis"}, "start"),
        ({"skip": "Atlantis"}, "skip"),
        ({"objective": "paper"}, "budget"),
        ({"weights": {"time": -1}}, "weights"),
        ({"paper": {"population": 1}}, "population"),
        ({"trip": {"seed": "x"}}, "seed"),
        ({"end": 2, "round_trip": True}, "end"),
    ],
)
def test_an_error_names_the_keyword(settings, key):
    with pytest.raises(InputError, match=f"`{key}`") as raised:
        gaopt.solve(CITY, **settings)
    assert raised.value.key == key
    assert "--" not in str(raised.value)


def test_a_trip_may_be_a_dict_which_keywords_beat():
    trip = {"start": 2, "end": 3, "budget": 900, "days": 2}
    found = gaopt.solve(CITY, trip=trip, end=4)
    assert (found.route[0], found.route[-1], found.budget) == ("2", "4", 900)


def test_a_model_may_stand_in_for_its_file():
    file, context = FIXTURES / "v1" / "preferences.json", {"traveller": "thrifty", "weather": "dry"}
    by_file = gaopt.solve(CITY, preferences={"model": file, "context": context})
    assert gaopt.solve(CITY, preferences=load_model(file), context=context).value == by_file.value


def test_a_cancelled_search_returns_its_best_so_far():
    cancel, generations = Event(), []

    def progress(message, done=None, total=None):
        if message.startswith("Searching") and done:
            generations.append(done)
            cancel.set()

    points = np.random.default_rng(0).random((200, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    found = gaopt.solve(distances, progress=progress, cancel=cancel)
    assert generations == [1]
    assert len(set(found.route)) == 200
    assert "interrupted" in found.warnings[0]


def test_the_keywords_that_editors_complete_are_those_of_the_settings():
    for path, text in modules():
        assert path.read_text() == text, "run scripts/write_keywords.py"


def test_every_keyword_says_what_it_takes():
    for package in (gaopt, matrixbuild):
        public = [getattr(package, name) for name in package.__all__]
        for function in filter(inspect.isfunction, public):
            for parameter in inspect.signature(function).parameters.values():
                assert parameter.annotation not in (Any, parameter.empty), parameter
    hints = {name: it.annotation for name, it in inspect.signature(gaopt.plan).parameters.items()}
    assert hints["date"] == str | datetime.date | None
    assert hints["hotel"] == str | int | Sequence[str | int] | None
