"""Check a written plan against its inputs. Print each kind of fault with its count and first case; exit 1 on any."""

import argparse
import sys
from pathlib import Path

from checks.audit import audit


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m checks.audit", description=__doc__)
    parser.add_argument("project", type=Path, help="the project file")
    parser.add_argument("out", type=Path, help="the folder of its plan")
    parser.add_argument("--skip", default="", help="kinds of fault to leave out, with commas between")
    parser.add_argument("--need", default="", help="what the plan must have: parts, depth")
    options = parser.parse_args()
    npv, faults = audit(options.project, options.out, options.skip.split(","), options.need.split(","))
    print(*faults, f"npv {npv:.0f}; {len(faults)} kinds of fault", sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
