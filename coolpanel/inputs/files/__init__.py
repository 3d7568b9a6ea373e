"""From a file's cells to loads, legs, fluids and points. `formats` gives the cells."""
