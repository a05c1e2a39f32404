"""The trials that switch off one move or branch of the search each, and the problems that each bears on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Trial:
    """`tuning` is a value of LESOVOZ_TUNING. A problem is a kind of the suite, `few_points`, or a set of optima."""

    tuning: str
    problems: list[str]


def off(switch: str, *problems: str) -> tuple[str, Trial]:
    return switch, Trial(f"off={switch}", list(problems))


def setting(name: str, tuning: str, *problems: str) -> tuple[str, Trial]:
    return name, Trial(tuning, list(problems))


TRIALS = dict(
    [
        # The moves on the tree.
        off("reconnect", "raster_haul", "forest"),
        off("reskid", "project"),
        off("junction", "raster_haul", "forest"),
        off("rebuild", "raster_haul", "forest"),
        off("shake", "raster_haul", "forest"),
        off("retime", "project", "forest", "seasons"),
        off("retime_branch", "project", "forest", "seasons"),
        off("adopt", "project", "forest"),
        off("displace", "ten_years"),
        off("turn_branch", "winter", "seasons"),
        off("turn_load", "winter", "seasons"),
        off("supply", "seasons"),
        # The steps of the local search.
        off("shake_harvest", "forest", "seasons"),
        off("shake_seasons", "seasons"),
        off("harvest_after_shake", "forest", "seasons"),
        setting("supply_after_shake", "moves.most_supplies=0", "seasons"),
        off("first_seasons", "seasons"),
        off("seasons_at_once", "winter", "seasons"),
        off("second_best_season", "winter", "seasons"),
        off("newly_reached", "project"),
        # The sketch.
        off("sketch", "winter", "raster_haul"),
        setting("sketch_crossing", "sketch.runs_to_cross=1000", "winter", "raster_haul"),
        setting("sketch_adopt", "sketch.adoption_rate=0", "winter"),
        setting("sketch_retime", "sketch.retime_rate=0 sketch.group_retime_rate=0", "winter"),
        setting("sketch_retime_branch", "sketch.branch_retime_rate=0", "winter"),
        setting("sketch_reload", "sketch.reload_rate=0", "winter"),
        setting("sketch_rehang", "sketch.rehang_rate=0", "winter"),
        setting("sketch_nudge", "sketch.nudge_rate=0", "winter"),
        setting("sketch_drag", "sketch.drag_rate=0", "winter"),
        setting("sketch_bend", "sketch.bend_rate=0", "winter"),
        off("sketch_waiting", "winter"),
        # The branches by kind of problem.
        setting("longer_polish_of_points", "work.polishing_share_of_points=0.2", "raster_haul"),
        setting("many_starts_on_terrain", "strategy.few_loads_on_terrain=0", "few_points"),
        setting("many_starts_on_links", "strategy.few_loads_on_links=0", "forest"),
        off("recombination", "forest", "seasons", "fixed_charge"),
        setting("longer_starts_on_links", "strategy.least_share_of_start=0", "forest", "seasons", "fixed_charge"),
        setting("wider_shakes_on_links", "moves.shaken_stretches_on_links=7", "forest", "seasons", "fixed_charge"),
        setting("noisy_shakes_on_links", "moves.most_shaken_links=0", "forest", "seasons", "fixed_charge"),
        setting(
            "more_meeting_places_on_links",
            "moves.meeting_places_on_links=2 moves.least_meeting_places_on_links=60",
            "forest",
            "seasons",
            "fixed_charge",
        ),
        setting("growing_in_mountains", "sketch.most_closed=1", "mountains"),
        setting("several_first_trees", "strategy.most_first_trees=1", "mountains"),
        setting("more_work_in_mountains", "work.least_seconds_on_steep=4", "mountains"),
        off("climb_estimate", "mountains"),
    ]
)
