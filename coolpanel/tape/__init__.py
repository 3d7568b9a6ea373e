"""Run NumPy code once on symbols, and then again and again from the tape that this leaves.

`symbols` records the operations, `tape` lays them out as `instructions`, `tracks` spreads those over several points,
and `interpreter` runs them, compiled. Nothing here knows of OpenMDAO or of any physics.
"""
