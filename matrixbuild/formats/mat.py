"""The .mat file: the dataset's variables, and the paper's four beside them."""

from pathlib import Path

from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.mat5.reading import read_mat5
from matrixbuild.formats.mat5.writing import write_mat5
from matrixbuild.formats.paper import description, is_paper_folder, paper_variables
from matrixbuild.formats.variables import ALL_KEYS, check_version, from_variables, to_variables


def write_mat(dataset: Dataset, path: Path) -> None:
    write_mat5(path, {**to_variables(dataset), **paper_variables(dataset)}, description(dataset))


def read_mat(path: Path) -> Dataset:
    version = read_mat5(path, ["format_version"]).get("format_version")
    with naming(path):
        if version is None and is_paper_folder(path.parent):
            raise InputError(f"only a part of the paper's data; name the folder, {path.parent}")
        check_version(version)
        return from_variables(read_mat5(path, ALL_KEYS))
