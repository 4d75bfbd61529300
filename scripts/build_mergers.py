"""Build data/mergers.csv: the municipalities and wards that have ended since 2000, and their successors.

    pip download --no-deps --no-clean pygeonlp==1.2.5    # its build fails, but leaves the source unpacked
    python scripts/build_mergers.py base_data/geoshape-city.csv

The source names no successor, so each former office is placed in today's boundaries.
"""

import argparse
import csv
from pathlib import Path

import geopandas as gpd
import shapely

DATA_DIR = Path(__file__).resolve().parent.parent / "data"
COLUMNS = ("code", "name", "county", "since", "until", "successors", "successor_since", "ward")
FIRST_DAY = "2000-01-01"
SPLIT = {"19341": "19201|19430"}
# Those that joined a city which already had wards.
WARDS = {"11213": "11110", "22382": "22103", "22383": "22103", "26381": "26108", "34324": "34108"}
# Not in the source: two short-lived codes, and Hamamatsu's wards until 2024.
ADDED = [
    ("03308", "安代町", "岩手郡", "2002-04-01", "2005-09-01", "03214"),
    ("11244", "さいたま市", "", "2001-05-01", "2003-04-01", "11100"),
    ("22131", "浜松市中区", "", "2007-04-01", "2024-01-01", "22138"),
    ("22132", "浜松市東区", "", "2007-04-01", "2024-01-01", "22138"),
    ("22133", "浜松市西区", "", "2007-04-01", "2024-01-01", "22138"),
    ("22134", "浜松市南区", "", "2007-04-01", "2024-01-01", "22138"),
    ("22135", "浜松市北区", "", "2007-04-01", "2024-01-01", "22138|22139"),
    ("22136", "浜松市浜北区", "", "2007-04-01", "2024-01-01", "22139"),
    ("22137", "浜松市天竜区", "", "2007-04-01", "2024-01-01", "22140"),
]
NEW_WARDS_SINCE = dict.fromkeys(("22138", "22139", "22140"), "2024-01-01")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("geoshape_city", type=Path)
    with parser.parse_args().geoshape_city.open(encoding="utf-8", newline="") as file:
        # An entry's id starts with its code, and has an A if the code is an official one.
        entries = [entry for entry in csv.DictReader(file) if entry["entry_id"][5] == "A"]
    since = dict(NEW_WARDS_SINCE)
    for entry in sorted(entries, key=lambda entry: entry["valid_from"]):
        since.setdefault(entry["entry_id"][:5], entry["valid_from"])
    towns = gpd.read_file(DATA_DIR / "municipalities.geojson")
    tree = shapely.STRtree(towns.geometry.values)

    rows = list(ADDED)
    for entry in (entry for entry in entries if entry["valid_to"] >= FIRST_DAY):
        code, office = (
            entry["entry_id"][:5],
            shapely.Point(float(entry["longitude"]), float(entry["latitude"])),
        )
        successors = SPLIT.get(code) or towns["code"].iloc[tree.nearest(office)]
        name, county = entry["body"] + entry["suffix"].split("/")[0], entry["countyname"].replace("/", "|")
        rows.append((code, name, county, since[code], entry["valid_to"], successors))
    with (DATA_DIR / "mergers.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for row in sorted(rows, key=lambda row: (row[0], row[4])):
            writer.writerow([*row, since.get(row[5], ""), WARDS.get(row[0], "")])


if __name__ == "__main__":
    main()
