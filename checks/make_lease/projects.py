"""The project files of a generated lease."""

import re

PROJECT = """name = "Synthetic lease"

[stands]
path = "stands.shp"
id = "ID"
volume = "VOLUME"
price = "PRICE"
harvest_cost = 1100
stage = "STAGE"

[landings]
path = "landing.shp"

[roads]
path = "roads.shp"
class = "main"

[rivers]
path = "rivers.shp"
crossing_cost = "CROSSING"

[bogs]
path = "bogs.shp"
factor = "FACTOR"

[no_go]
path = "reserve.shp"

[dem]
path = "dem.tif"

[terrain]
cell_m = 30
max_grade_pct = 10
grade_cost = 0.03
side_slope_cost = 0.01
min_radius_m = 20

[skidding]
max_distance_m = 300
cost_per_m3_km = 400

[stages]
count = 3
years = 5
discount_pct = 5

[[class]]
name = "spur"
build_per_km = 900000
restore_per_km = 300000
haul_per_m3_km = 30
max_m3_per_year = 15000

[[class]]
name = "branch"
build_per_km = 2400000
restore_per_km = 400000
haul_per_m3_km = 15
max_m3_per_year = 150000

[[class]]
name = "main"
build_per_km = 5000000
restore_per_km = 600000
haul_per_m3_km = 9
"""

WINTER = """
[[class]]
name = "winter spur"
season = "winter"
build_per_km = 200000
restore_per_km = 0
upkeep_per_km = 60000
haul_per_m3_km = 28
max_m3_per_year = 15000

[[class]]
name = "winter road"
season = "winter"
build_per_km = 600000
restore_per_km = 100000
upkeep_per_km = 150000
haul_per_m3_km = 16
max_m3_per_year = 100000

[seasons]
winter_cost_per_m3 = 120

[no_cut]
path = "rivers.shp"
buffer_m = 50
"""

FELLING = """
[felling]
max_area_ha = 50
max_width_m = 500
gap_m = 100
green_up_years = 5
edge_cost_per_km = 50000
"""

MACHINES = """[[machine]]
name = "skidder"
max_slope_pct = 35
max_climb_pct = 15
max_distance_m = 300
cost_per_m3_km = 400
setup_cost = 25000

[[machine]]
name = "yarder"
cable = true
max_slope_pct = 70
max_distance_m = 450
cost_per_m3 = 300
cost_per_m3_km = 500
setup_cost = 90000
"""

RASTER_PROJECT = """name = "Reach every point over a cost raster"

[stands]
path = "points.shp"
id = "ID"
volume = "VOLUME"
price = 0
harvest_cost = 0
required = true

[roads]
path = "roads.shp"

[cost_raster]
path = "cost.tif"

[terrain]
cell_m = 30
min_radius_m = 0

[skidding]
max_distance_m = 0
"""


def project_files(stand_count: int) -> dict[str, str]:
    """Give the text of each project file, by its name without the extension."""
    return {
        "project": PROJECT,
        "winter": winter_project(),
        "trucks": trucks_project(),
        "machines": PROJECT.replace("[skidding]\nmax_distance_m = 300\ncost_per_m3_km = 400\n", MACHINES),
        "felling": PROJECT + FELLING,
        "decade": decade_project(stand_count),
        "raster": RASTER_PROJECT + raster_class("road", 1_000_000, 0),
        "raster_haul": RASTER_PROJECT
        + raster_class("spur", 900_000, 30)
        + raster_class("branch", 2_400_000, 15)
        + raster_class("main", 5_000_000, 9),
    }


def with_keys(project: str, additions: dict[str, list[str]]) -> str:
    """Add lines to a project, each list of them after the line that it is filed under."""
    for line, new_lines in additions.items():
        project = project.replace(line, "\n".join([line, *new_lines]))
    return project


def winter_project() -> str:
    additions = {
        'stage = "STAGE"': ['season = { field = "WET", map = { 0 = "any", 1 = "winter" } }'],
        'crossing_cost = "CROSSING"': ['winter_crossing_cost = { field = "CROSSING", scale = 0.06 }'],
        'factor = "FACTOR"': ["winter_factor = 1.1"],
    }
    return with_keys(PROJECT, additions) + WINTER


def trucks_project() -> str:
    additions = {
        "min_radius_m = 20": ["max_climb_pct = 7", "bench_cost = 0.002", "max_side_slope_pct = 65"],
        'name = "spur"': ["max_grade_pct = 14", "max_climb_pct = 9"],
        'name = "main"': ["max_grade_pct = 8", "max_climb_pct = 5"],
    }
    return with_keys(PROJECT, additions)


def decade_project(stand_count: int) -> str:
    """Plan ten single years, under limits that grow with the lease."""
    additions = {
        "harvest_cost = 1100": [
            'age = "AGE"',
            "min_age = 101",
            'section = { field = "PRICE", map = { 1500 = "broadleaf" }, default = "conifer" }',
        ],
        "discount_pct = 5": [
            "first_year = 2027",
            f"allowable_cut_m3 = {{ conifer = {70 * stand_count}, broadleaf = {20 * stand_count} }}",
            f"build_budget = {9000 * stand_count}",
        ],
        "winter_cost_per_m3 = 120": [f"summer_m3 = {10 * stand_count}", f"max_winter_m3 = {65 * stand_count}"],
    }
    project = with_keys(winter_project(), additions)
    project = project.replace('stage = "STAGE"\n', "").replace("count = 3\nyears = 5", "count = 10\nyears = 1")
    # A road is restored once a stage, and these stages are a fifth as long.
    project = re.sub(r"(?<=restore_per_km = )\d+", lambda rate: str(int(rate[0]) // 5), project)
    return project + FELLING


def raster_class(name: str, build_per_km: int, haul_per_m3_km: int) -> str:
    return f"""
[[class]]
name = "{name}"
build_per_km = {build_per_km}
restore_per_km = 0
haul_per_m3_km = {haul_per_m3_km}
"""
