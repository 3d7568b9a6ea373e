"""One search: its problem, its starts, its local solver and the loop that joins them."""
