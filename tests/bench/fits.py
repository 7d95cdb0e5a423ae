"""Times a PEtab problem on one core, from no start of its own: fits.py PROBLEM.yaml [SEEDS]."""
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def forget_nominal_values(table: Path) -> None:
    """The published values are the optimum."""
    rows = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))
    if not rows or "nominalValue" not in rows[0]:
        return
    with table.open("w") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(row | {"nominalValue": ""} if float(row["estimate"]) else row for row in rows)


def main(problem: str, seeds: str = "10") -> None:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(problem).parent, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
        for table in Path(folder).glob("*.tsv"):
            forget_nominal_values(table)
        command = [os.environ["RXNRUN"], "fit", f"{folder}/{Path(problem).name}", "--json", "--threads", "1"]
        for seed in range(int(seeds)):
            begun = time.perf_counter()
            fit = json.loads(subprocess.run([*command, "--seed", str(seed)], stdout=subprocess.PIPE, check=True).stdout)
            print(f"seed {seed}: {fit['negative_log_likelihood']:.3f} in {time.perf_counter() - begun:.1f} s; "
                  f"{fit['search']['agreed']} of {fit['search']['starts']} starts agreed", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
