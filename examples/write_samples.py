"""Write the tutorials' synthetic files: `python examples/write_samples.py SAMPLE FOLDER`.

No real insurer, policyholder or driver is behind any of them.
"""

import argparse
import hashlib
import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

PAID_SHARES = [0.24, 0.48, 0.68, 0.82, 0.91, 0.955, 0.98, 0.991, 0.997, 1.0]
INCURRED_SHARES = [0.62, 0.80, 0.90, 0.955, 0.98, 0.992, 0.997, 0.999, 1.0, 1.0]
METRES_A_MILE = 1609.344
METRES_A_DEGREE = 111_195


def write_triangle(folder: Path, random: np.random.Generator) -> None:
    """Ten accident years of one line, laid out as an actuary's spreadsheet is."""
    years = range(2015, 2025)
    premiums = 8_000_000 * 1.04 ** np.arange(len(years))
    ultimates = premiums * random.normal(0.68, 0.04, len(years))
    noise = random.lognormal(0, 0.1, (2, len(years), len(PAID_SHARES)))
    paid = np.cumsum(np.diff(PAID_SHARES, prepend=0) * noise[0], axis=1)
    incurred = paid + np.subtract(INCURRED_SHARES, PAID_SHARES) * noise[1]

    with xlsxwriter.Workbook(folder / "triangles.xlsx") as book:
        book.set_properties({"title": "Synthetic data", "created": datetime(2025, 1, 1)})
        sheet = book.add_worksheet("Commercial auto")
        sheet.set_column(0, 11, 13)
        for top, measure, shares in [(0, "Paid", paid), (14, "Incurred", incurred)]:
            sheet.write(top, 0, f"{measure} losses")
            sheet.write_row(top + 1, 0, ["Accident Year", *range(12, 121, 12), "Premium"])
            for index, year in enumerate(years):
                known = ultimates[index] * shares[index, : len(years) - index]
                sheet.write_row(top + 2 + index, 0, [year, *known.round()])
                sheet.write(top + 2 + index, 11, round(premiums[index]))


def write_policies(folder: Path, random: np.random.Generator) -> None:
    """Six years of 4,000 cars. The young claim twice as often, and pay only 30% more."""
    count, years = 4000, range(2019, 2025)
    cars = pd.DataFrame(
        {
            "policy_id": [f"synthetic-{number:04}" for number in range(1, count + 1)],
            "rating_driver": random.choice(["adult", "young"], count, p=[0.75, 0.25]),
            "rating_area": random.choice(["country", "city"], count, p=[0.6, 0.4]),
        }
    )
    is_young, is_city = cars.rating_driver == "young", cars.rating_area == "city"
    cars["written_premium"] = 550 * np.where(is_young, 1.3, 1) * np.where(is_city, 1.4, 1)
    frequency = 0.1 * np.where(is_young, 2, 1) * np.where(is_city, 1.4, 1)
    frequency *= random.gamma(3, 1 / 3, count)

    terms, losses = [], []
    for year in years:
        terms.append(
            cars.assign(effective_date=f"{year}-01-01", expiration_date=f"{year + 1}-01-01")
        )
        claimants = np.repeat(cars.policy_id.to_numpy(), random.poisson(frequency))
        days = random.integers(0, 365, len(claimants))
        amounts = random.gamma(2, 1750, len(claimants)) * 1.03 ** (year - years[0])
        losses.append(
            pd.DataFrame(
                {
                    "Policy Number": claimants,
                    "Date of Loss": np.datetime64(f"{year}-01-01") + days,
                    "As Of Date": "2024-12-31",
                    "Incurred": amounts.round(),
                }
            )
        )
    claims = pd.concat(losses, ignore_index=True)
    claims.insert(0, "Claim Number", [f"C{number + 1:05}" for number in claims.index])
    pd.concat(terms).to_csv(folder / "policies.csv", index=False, float_format="%.0f")
    claims.to_csv(folder / "claims.csv", index=False, float_format="%.0f")


def drive(temper: float, start: np.datetime64, random: np.random.Generator) -> pd.DataFrame:
    """Six minutes of positions. The hotter the temper, from 0 to 1, the more brakes and swerves."""
    seconds = 360
    cruise = random.uniform(30, 55)
    is_braking = random.random(seconds) < 0.001 + 0.02 * temper
    speeds = np.full(seconds, cruise)
    for second in range(1, seconds):
        last = speeds[second - 1]
        speeds[second] = max(last - 11, 8) if is_braking[second] else min(last + 2, cruise)
    swerves = (random.random(seconds) < 0.02 + 0.08 * temper) * random.choice([-14, 14], seconds)
    headings = np.radians(random.uniform(0, 360) + np.cumsum(swerves))
    steps = speeds * METRES_A_MILE / 3600 / METRES_A_DEGREE
    return pd.DataFrame(
        {
            "timestamp": start + np.arange(seconds),
            "lat": 43 + np.cumsum(steps * np.cos(headings)),
            "lon": -89.4 + np.cumsum(steps * np.sin(headings)) / np.cos(np.radians(43)),
        }
    )


def write_fleet(folder: Path, random: np.random.Generator) -> None:
    """Two trips and five years of 150 vans. Their claim rates differ up to fourfold."""
    trips, periods = [], []
    for number, temper in enumerate(random.random(150), start=1):
        van = f"synthetic-van-{number:03}"
        for day in ("2024-03-04", "2024-03-05"):
            trips.append(
                drive(temper, np.datetime64(f"{day}T08:00:00"), random).assign(device_id=van)
            )
        for year in range(2020, 2025):
            miles = round(random.uniform(50_000, 90_000))
            claims = random.poisson(miles / 400_000 * 4**temper)
            cost = round(random.gamma(2, 6000, claims).sum())
            periods.append((van, f"{year}-01-01", miles, claims, cost))
    log = pd.concat(trips)[["device_id", "timestamp", "lat", "lon"]]
    log.to_csv(folder / "telematics.csv", index=False, float_format="%.6f")
    columns = ["device_id", "period_start", "miles", "claim_count", "incurred_loss"]
    pd.DataFrame(periods, columns=columns).to_csv(folder / "device_periods.csv", index=False)


SAMPLES = {"triangle": write_triangle, "policies": write_policies, "fleet": write_fleet}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sample", choices=SAMPLES)
    parser.add_argument("folder", type=Path, help="a folder that does not exist yet")
    arguments = parser.parse_args()
    folder: Path = arguments.folder
    if folder.exists():
        parser.error(f"{folder} exists already. Name a new folder, so that no file is replaced.")
    folder.mkdir(parents=True)

    SAMPLES[arguments.sample](folder, np.random.default_rng(1))
    files = sorted(folder.iterdir())
    origins = {hashlib.sha256(file.read_bytes()).hexdigest(): "synthetic" for file in files}
    (folder / "lossmart-origins.json").write_text(json.dumps(origins, indent=2) + "\n")
    print(f"Wrote synthetic data to {folder}: {', '.join(file.name for file in files)}")


if __name__ == "__main__":
    main()
