"""The gradient driver: the local solver, from each start in turn."""

from functools import partial

from coolpanel.drivers.searching import local, loop
from coolpanel.drivers.searching.search import Search
from coolpanel.drivers.searching.starts import starts


def search(search: Search) -> None:
    loop.explore(search, starts(search), partial(local.solve, search, local.gradient_drivers(search)))
