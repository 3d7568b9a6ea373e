"""Each concept's small starter case, in time."""

from coolpanel.inputs.case import from_document
from tests.inputs.every_key import small


def starter(concept, settings=()):
    return from_document(small(concept), {"cycle.transient": True} | dict(settings))
