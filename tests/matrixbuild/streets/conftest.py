import pytest

from tests.matrixbuild.streets.towns import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
