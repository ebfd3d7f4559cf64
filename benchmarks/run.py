"""Print each measure as a ratio to its peer or baseline. Run it on an otherwise idle machine."""

import argparse
from pathlib import Path

import accuracy
import decoding
import deep_search
import distance
import first_run
import floors
import girth
import lattices
import page
import rescue
import samplers
import search_shares
import shaping
import tuning

import studies

QUICK = {
    "decoding": decoding.measure,
    "distance": distance.measure,
    "lattices": lattices.measure,
    "studies": studies.measure,
}
LONG = {
    "first-run": first_run.measure,
    "page": page.measure,
    "floors": floors.measure,
    "girth": girth.measure,
    "deep-search": deep_search.measure,
    "tuning": tuning.measure,
    "shaping": shaping.measure,
    "rescue": rescue.measure,
    "accuracy": accuracy.measure,
    "samplers": samplers.measure,
    "search-shares": search_shares.measure,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {[*QUICK, *LONG]}; by default {[*QUICK]}")
    parser.add_argument("--baseline", type=Path, help="a distance program, run as: H.mtx Z W")
    options = parser.parse_args()
    if unknown := set(options.names) - {*QUICK, *LONG}:
        parser.error(f"unknown benchmark {unknown.pop()}")
    for name in options.names or QUICK:
        print(f"\n{name}", flush=True)
        for line in (QUICK | LONG)[name](options):
            print(f"  {line}", flush=True)
