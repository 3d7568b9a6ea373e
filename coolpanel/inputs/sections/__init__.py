"""The tables of a case that concepts share."""
