"""The trials that switch off one move or branch of the search each, and the problems that each bears on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Trial:
    """`tuning` is a value of LESOVOZ_TUNING. A problem is a kind that `worth.py` knows, or a set of optima."""

    tuning: str
    problems: list[str]


def off(switch: str, *problems: str) -> tuple[str, Trial]:
    return switch, Trial(f"off={switch}", list(problems))


def setting(name: str, tuning: str, *problems: str) -> tuple[str, Trial]:
    return name, Trial(tuning, list(problems))


TRIALS = dict(
    [
        # The moves on the tree.
        off("reconnect", "quick_mountains"),
        off("reskid", "quick_mountains"),
        off("look_ahead", "machines"),
        off("junction", "raster_haul", "mountains"),
        off("rebuild", "mountains"),
        off("shake", "forest"),
        off("retime", "quick_mountains"),
        off("retime_branch", "ten_years"),
        off("adopt", "seasons"),
        off("displace", "quick_ten_years"),
        off("turn_branch", "winter"),
        off("supply", "demo"),
        # The steps of the local search.
        off("shake_harvest", "forest", "seasons"),
        off("shake_seasons", "seasons"),
        off("first_seasons", "quick_winter_mountains"),
        off("seasons_at_once", "demo"),
        off("newly_reached", "mountains"),
        off("timetable", "ten_years"),
        # The sketch.
        setting("sketch_replace", "sketch.replacements=0", "decade"),
        off("sketch", "winter", "raster_haul"),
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
        setting("many_starts_on_links", "strategy.few_loads_on_links=0", "forest"),
        off("recombination", "steiner"),
        off("harvest_after_shake", "seasons"),
        setting(
            "wider_search_on_links",
            "strategy.least_share_of_start=0 moves.shaken_stretches_on_links=7 moves.most_shaken_links=0 "
            "moves.meeting_places_on_links=2 moves.least_meeting_places_on_links=60",
            "steiner",
        ),
        setting("many_starts_on_terrain", "strategy.few_loads_on_terrain=0 off=sketch", "few_points"),
        setting("growing_in_mountains", "sketch.most_closed=1", "mountains"),
        setting("more_work_in_mountains", "work.least_seconds_on_steep=4", "mountains"),
        off("climb_estimate", "mountains"),
    ]
)
