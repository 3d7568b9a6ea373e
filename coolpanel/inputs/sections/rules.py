"""What each name of `limits.rules` stands for."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Rules:
    """The wiring reads these. A component is given only those that are among its `ruled` settings."""

    name: str
    # Limits
    later_limits: bool = True  # the checks that the papers lack are limits, and not only warnings
    sourced_data: bool = True  # coking limits and coatings' data from their sources, in place of the papers'
    uneven_flow: bool = True  # a hot streak, a limit on the flow's stability, and a free orifice
    yielding_face: bool = True  # one rule of life for every cooled face, in place of each concept's own
    cautious_data: bool = True  # a stand-in for each property that a material lacks
    beam_collapse: bool = True  # a beam's bending and the crushing of its web interact
    duct_limits: bool = True  # a duct's longer side is the span, its shorter bounds the sag, and its fuel must enter
    start_and_stop: bool = True  # the structure behind a wall lags it in the start and the stop of [cycle]
    # Physics
    mixed_film: bool = True  # a film gains nothing from a peak in the specific heat with which it leaves
    fluids_hot_wall: bool = True  # each fluid's own correction for a hot wall, in place of Taylor's for every gas
    dynamic_head: bool = True  # the supply pays for the flow's speed
    dual_mode: bool = True  # a duct's flow may separate before it chokes
    hot_crests: bool = True  # the wetted wall is as hot as the face over a fin's crest
    warm_beams: bool = True  # beams are warmer than the coolant
    end_stiffeners: bool = True
    optional_film: bool = True  # a film of zero has no slot to weigh or to feed
    cracking: bool = True  # a kerosene cracks, unless the case says otherwise
    nucleate_boiling: bool = True  # burnout is a limit, and a wall that may boil takes the credit
    # The search
    smooth_mass: bool = True  # the corner at which two legs need the same mass is rounded
    smooth_peaks: bool = True  # and so is that at which two stations are the hottest, or two places the most stressed
    smooth_grading: bool = True  # of two gradings that weigh the same, the smoother is taken
    supply_first: bool = True  # an infeasible design keeps within its supply, so that the wall's own limits show
    further_starts: bool = True  # beyond the case's own, and those with and without each optional part


FULL = Rules("full")
STEADY = Rules(
    "steady",
    uneven_flow=False,
    yielding_face=False,
    cautious_data=False,
    beam_collapse=False,
    duct_limits=False,
    dual_mode=False,
    start_and_stop=False,
    mixed_film=False,
    cracking=False,
    nucleate_boiling=False,
    smooth_peaks=False,
    smooth_grading=False,
    supply_first=False,
)
PUBLISHED = Rules("published", **{each.name: False for each in fields(Rules)[1:]})
PRESETS = {rules.name: rules for rules in (FULL, STEADY, PUBLISHED)}
EDITION = 3.0  # a recorder keeps this, since what "full" means grows from release to release
