from coolpanel.components.margins import Margin as Margin
from coolpanel.components.margins import Margins as Margins
from coolpanel.components.piece import Balance, Inputs, March, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, field, length, mass, point, usage
from coolpanel.drivers.searching.search import Search
from coolpanel.errors import InputError
from coolpanel.groups.concept import Concept, Section, Values
from coolpanel.groups.drawing import Drawing, Field, Graph
from coolpanel.groups.geometry import Geometry, Solid, geometry
from coolpanel.groups.load_path import Core, Girder, Member
from coolpanel.groups.parts.cooled import CooledPanel, Wall
from coolpanel.groups.parts.load_sources import HeatSource
from coolpanel.groups.plan import Plan
from coolpanel.groups.ports import CoolantSupply, LoadSource
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Profile, Size
from coolpanel.inputs.sections import coolants, substances
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Table, rule, table
from coolpanel.numerics import dual, smooth
from coolpanel.numerics.dual import Value, chain, first, last, peak, real, take, total, where
from coolpanel.numerics.smooth import at_least, at_most, greater, lesser, magnitude, ramp
from coolpanel.numerics.stations import Stations
from coolpanel.properties import library
from coolpanel.properties.fluids import ConstantFluid, Fluid, State
from coolpanel.properties.materials import Curve, Material
from coolpanel.properties.provenance import Source, caution
from coolpanel.testing import check_case, check_component, check_designs, check_numbers

# fmt: off
__all__ = [
    "SHARED", "Balance", "Causes", "Concept", "ConstantFluid", "CoolantSupply", "CooledPanel", "Core", "Curve",
    "Drawing", "Field", "Fluid", "Geometry", "Girder", "Graph", "HeatSource", "InputError", "Inputs", "LoadSource",
    "March", "Material", "Member", "Outputs", "Piece", "Plan", "Profile", "Search", "Section", "Size", "Solid",
    "Source", "State", "Stations", "Table", "Value", "Values", "Variable", "Wall", "at_least", "at_most", "caution",
    "chain", "check_case", "check_component", "check_designs", "check_numbers", "coolants", "dual", "field", "first",
    "geometry", "greater", "keys", "last", "length", "lesser", "library", "magnitude", "mass", "peak", "point",
    "ramp", "real", "rule", "smooth", "substances", "table", "take", "total", "usage", "where",
]
