"""What each name of `limits.rules` stands for."""

from dataclasses import dataclass, fields, replace


@dataclass(frozen=True)
class Rules:
    """The wiring reads these. A component is given only those that are among its `ruled` settings."""

    name: str
    # Limits
    later_limits: bool = True  # the checks that the papers lack are limits, and not only warnings
    sourced_data: bool = True  # coking limits and coatings' data from their sources, in place of the papers'
    # Physics
    fluids_hot_wall: bool = True  # each fluid's own correction for a hot wall, in place of Taylor's for every gas
    dynamic_head: bool = True  # the supply pays for the flow's speed
    hot_crests: bool = True  # the wetted wall is as hot as the face over a fin's crest
    warm_beams: bool = True  # beams are warmer than the coolant
    end_stiffeners: bool = True
    optional_film: bool = True  # a film of zero has no slot to weigh or to feed
    # The search
    smooth_mass: bool = True  # the corner at which two legs need the same mass is rounded
    smooth_peaks: bool = True  # and so is that at which two stations are the hottest
    further_starts: bool = True  # beyond the case's own, and those with and without each optional part


FULL = Rules("full")
STEADY = replace(FULL, name="steady", smooth_peaks=False)
PUBLISHED = Rules("published", **{each.name: False for each in fields(Rules)[1:]})
PRESETS = {rules.name: rules for rules in (FULL, STEADY, PUBLISHED)}
EDITION = 3.0  # a recorder keeps this, since what "full" means grows from release to release
