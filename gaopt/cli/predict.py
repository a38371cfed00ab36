"""`gaopt predict`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from gaopt.cli import options
from gaopt.cli.learn import Encoding
from matrixbuild.common.console import print_json, warn

EXAMPLE = ["gaopt predict model.json examples/ratings/synthetic.csv --json"]


def command(
    model: Annotated[Path, Argument(metavar="MODEL", help="A file from `gaopt learn`.")],
    table: Annotated[
        Path, Argument(metavar="TABLE", help="A CSV or .xlsx table with one trip a row.")
    ],
    encoding: Encoding = None,
    as_json: options.AsJson = False,
) -> None:
    """Predict the rating of each trip in a table."""
    from gaopt.preferences import predict

    predictions = predict(model, table, encoding=encoding)
    warn(predictions.warnings)
    if as_json:
        print_json(predictions.values)
        return
    print("   Row  Prediction")
    for row, value in zip(predictions.rows, predictions.values, strict=True):
        print(f"{row:>6}  {value:>#10.5g}")
