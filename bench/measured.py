#!/usr/bin/env python3
"""Scores the Helsinki Tomography Challenge 2022 scans in DATA/htc2022, with and without prior knowledge."""

import argparse
import os

from command import DEFAULT, PRIORS, Tomolet, print_table

SCANS = ["tb_90", "ta_60", "tb_60", "ta_30_v73", "tb_30"]


def score(tomolet: Tomolet, folder: str, scan: str, flags: str) -> str:
    seconds = tomolet.reconstruct(os.path.join(folder, f"{scan}.mat"), f"--size 512 {flags}")["solveSeconds"]
    mcc = tomolet.query("compare", tomolet.image, os.path.join(folder, f"{scan[:2]}_ref.png"))["mcc"]
    return f"{mcc:.3f}, {seconds:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA")
    parser.add_argument("--tomolet", default=DEFAULT)
    arguments = parser.parse_args()
    tomolet, folder = Tomolet(arguments.tomolet), os.path.join(arguments.data, "htc2022")
    print_table(
        ["MCC, solve time", *SCANS],
        (
            [f"`{method}`{', priors' if priors else ''}"]
            + [score(tomolet, folder, scan, f"--method {method} {priors}") for scan in SCANS]
            for method, priors in [("fbp", ""), ("tv", ""), ("complementary", ""), ("tv", PRIORS), ("complementary", PRIORS)]
        ),
    )


if __name__ == "__main__":
    main()
