"""A start and a stop: the temperatures of a structure that lags its wall, and the limits that follow from them."""
