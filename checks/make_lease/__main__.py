"""Write a synthetic lease of any size, with eight project files.

project.toml      uses every layer.
winter.toml       adds winter roads, wet stands and protected strips.
trucks.toml       adds limits for each class and for loaded climbs.
machines.toml     adds a skidder and a yarder.
felling.toml      adds felling rules.
decade.toml       plans ten single years, with winter, felling rules, ages and every limit of a stage.
raster.toml       is the narrower job that other tools can do too: reach every point over one cost raster.
raster_haul.toml  is that job with road classes and haul.
"""

import argparse
from pathlib import Path

from checks.make_lease.landscape import write_layers
from checks.make_lease.projects import project_files


def main() -> None:
    parser = argparse.ArgumentParser(
        "python3 -m checks.make_lease", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="where to write; it must not exist yet")
    parser.add_argument("--cells", type=int, default=1350, help="side of the square, in 30 m cells")
    parser.add_argument("--stands", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--relief", type=float, default=120, help="height of the hills in metres")
    options = parser.parse_args()
    options.folder.mkdir(parents=True)
    write_layers(options.folder, options.cells, options.stands, options.relief, options.seed)
    for name, text in project_files(options.stands).items():
        (options.folder / f"{name}.toml").write_text(text)


if __name__ == "__main__":
    main()
