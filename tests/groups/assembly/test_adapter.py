"""What is left out of OpenMDAO's set-up."""

from coolpanel.drivers.searching.search import Designs
from validation import case


def test_relevance_is_found_only_when_a_stock_driver_runs():
    designs = Designs(case("cr1650_integral"))
    assert designs.model._relevance.empty
    designs.problem.run_driver()
    relevance, source = designs.model._relevance, designs.model.get_source
    with relevance.seeds_active(fwd_seeds=(source("scaled_beams_height"),)):
        assert relevance.is_relevant(source("beams_bending_excess"))
        assert not relevance.is_relevant(source("outlet_temperature"))
