"""Many searches: sweeps and Pareto fronts."""
