"""What a calibration found, in words and as JSON."""

from typing import Any

from matrixbuild.calibration.calibrate import Calibration
from matrixbuild.modes.taxi.tariffs import Tariff
from matrixbuild.modes.taxi.week import DAYS


def as_json(found: Calibration) -> dict[str, Any]:
    file, errors = found.file, found.errors
    return {
        "rows": found.rows,
        "rides": file.source.rides,
        "left_out": found.left_out,
        "columns": found.columns,
        "provider": file.source.provider,
        "held_out": {
            "rides": errors.rides,
            "free_flow_error_min": round(errors.free_flow_min, 3),
            "error_min": round(errors.calibrated_min, 3),
            "within_p90": round(errors.within_p90, 3),
            "fare_error": None if errors.fare is None else round(errors.fare, 3),
        },
        "week": found.week["model"].round(3).tolist(),
        "spread": file.traffic.spread.model_dump(),
        "tariff": file.tariff and file.tariff.model_dump(mode="json", exclude_defaults=True),
        "notes": found.notes,
        "warnings": found.warnings,
    }


def describe(found: Calibration) -> str:
    source, errors, week = found.file.source, found.errors, found.week["model"]
    columns = (
        title if title == role else f"{title} ({role})" for role, title in found.columns.items()
    )
    lines = [
        f"{source.rides:,} rides of {source.first_day} to {source.last_day}, "
        f"beside the times of {source.provider!r}",
        f"Columns: {', '.join(columns)}",
    ]
    if found.left_out:
        causes = (f"{count:,} {cause}" for cause, count in found.left_out.items())
        lines.append(f"Left out: {', '.join(causes)}")
    lines += [
        *found.notes,
        "",
        f"Mean error on {errors.rides:,} held-out rides",
        f"  {found.baseline:<12} {errors.free_flow_min:6.2f} min",
        f"  {'Calibrated':<12} {errors.calibrated_min:6.2f} min",
    ]
    if found.file.tariff and errors.fare is not None:
        lines.append(f"  {'Fare':<12} {errors.fare:6.2f} {found.file.tariff.currency}")
    lines += [
        "",
        f"{errors.within_p90:.0%} of them stayed within their 90% time.",
        f"Rides take from {week.min():.2f} times the provider's minutes ({_hour(week.argmin())}) "
        f"to {week.max():.2f} times ({_hour(week.argmax())}).",
    ]
    if found.file.tariff:
        lines.append(_tariff(found.file.tariff))
    return "\n".join(lines)


def _hour(hour: Any) -> str:
    return f"{DAYS[hour // 24]} {hour % 24:02}:00"


def _tariff(tariff: Tariff) -> str:
    prices = [f"{tariff.opening:.2f} to start", f"{tariff.per_km:.2f} a km"]
    prices += [f"{tier.per_km:.2f} a km beyond {tier.from_km:g} km" for tier in tariff.tiers]
    if tariff.per_minute:
        prices.append(f"{tariff.per_minute:.2f} a minute")
    if tariff.per_slow_minute:
        brisk = f"beyond the time at {tariff.cruising_kmh:.0f} km/h"
        prices.append(f"{tariff.per_slow_minute:.2f} a minute {brisk}")
    if tariff.minimum:
        prices.append(f"at least {tariff.minimum:.2f}")
    lines = [f"Tariff in {tariff.currency}: {', '.join(prices)}."]
    for extra in tariff.surcharges:
        size = f"{extra.amount:.2f}" if extra.amount else f"{extra.percent:.0f}%"
        hours = f"{extra.from_hour:02}:00 to {extra.to_hour:02}:00"
        lines.append(f"  {size} more on {extra.days[0]} to {extra.days[-1]}, {hours}")
    return "\n".join(lines)
