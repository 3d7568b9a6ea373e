"""Walls that store heat, followed through the instants of a timeline."""
