"""Every component passes the checks that plug-ins are given, with each option and across each change of regime."""

import importlib
import pkgutil

import pytest

from coolpanel import catalogue, components, om, plugins
from coolpanel.components.piece import Equations
from coolpanel.groups.assembly.model import Model
from coolpanel.inputs.case import from_document
from coolpanel.numerics.stations import Stations
from coolpanel.properties import library
from coolpanel.testing import check_case, check_component
from tests.inputs.every_key import NOZZLE, small

BUILT_IN = list(plugins.built_in("components"))
FOLDED = {"stations": Stations.along(4, folded=True)}
LAMINAR_TO_TURBULENT = {"mass_flux": (15, 60), "wetted_temperature": (450, 900)}
COLD_TO_CREEPING = {"coolant_temperature": (40, 1100)}
NEEDED = {"fold": FOLDED, "folded_energy_march": FOLDED}

VARIANTS = [
    ("gas_side", {"radiates": True}, {}),
    ("eckert_gas_side", {"turbulent": False, "radiates": True}, {}),
    ("mixing_film", {}, {"film_fraction": (1e-4, 1)}),
    ("coolant_state", {}, {"total_enthalpy": (5e4, 6e5), "pressure_squared": (1.7e12, 4e12)}),
    ("coolant_state", {"fluid": library.dodecane}, {"total_enthalpy": (1e5, 1e6)}),
    ("duct_convection", {}, LAMINAR_TO_TURBULENT),
    ("duct_convection", {"fluid": library.jp7}, {"mass_flux": (15, 60)}),
    ("duct_convection", {"measured": True}, {"mass_flux": (1e3, 1e4)}),
    ("offset_fin_convection", {}, LAMINAR_TO_TURBULENT),
    ("energy_march", {}, {"coolant_flow": (1e-4, 1)}),
    ("inlet", {"ports": 2}, {"coolant_flow": (1e-3, 0.1)}),
    ("outlet", {"ports": 1}, {"coolant_flow": (1e-3, 0.1), "mass_flux": (300, 3000)}),
    ("fin_passages", {"cladding": library.grcop_84}, {"exchanger_fin_thickness": (5e-4, 1.5e-3)}),
    ("wall_conductivity", {"cladding": library.grcop_84}, {}),
    ("channel_passages", {"tapered": True}, {"web_tip_thickness": (1e-3, 4e-3)}),
    ("channel_conduction", {"tapered": True}, {}),
    ("channel_conduction", {"tapered": True}, {"web_thickness": (1e-3, 1e-3), "tip": (0.999e-3, 1.001e-3)}),
    ("channel_stress", {"on_beams": True, "material": library.inconel_x_750}, {}),
    ("plate_fin_model", {"across": True}, {}),
    ("plate_published_model", {"across": True}, {}),
    ("in_plane", {"profile": "triangular"}, {}),
    ("web_core", {"triangular": True, "charged": True, "restrains_face": library.hastelloy_x}, COLD_TO_CREEPING),
    ("sandwich", {"offset": True, "charged": True, "elastic": True}, {"face_temperature": (300, 1100)}),
    ("fatigue", {}, {"face_temperature": (300, 1100), "bending_strain": (1e-4, 1e-2)}),
    ("beams", {}, {"coolant_temperature": (850, 950)}),
    ("beams", {"sizing": "local"}, COLD_TO_CREEPING),
    ("seals", {}, COLD_TO_CREEPING),
    (
        "mass",
        {"has_engine": True, "has_film": True},
        {"coolant_flow": (0.0498, 0.0502), "film_fraction": (1e-5, 1e-4), "engine_flow": (0.05, 0.05)},
    ),
    ("vessel_duct", {}, {"vessel_flow": (2e-5, 8e-5)}),
    ("vessel_duct", {"measured": True}, {"vessel_flow": (1e-4, 3e-4)}),
    ("vessel_momentum", {}, {"vessel_mass_flux": (3e3, 3e4)}),
    ("vessel_flow", {}, {"vessel_mass_flux": (3e3, 6e4)}),
    ("deposition", {}, {"segment_offset": (0.01, 1.3)}),
    ("sampling", {}, {"segment_offset": (0.01, 1.3)}),
]


@pytest.mark.parametrize("name", BUILT_IN)
def test_component(name):
    check_component(plugins.load("components", name), **NEEDED.get(name, {}))


@pytest.mark.parametrize(("name", "options", "ranges"), VARIANTS, ids=[name for name, *_ in VARIANTS])
def test_options_and_regimes(name, options, ranges):
    for seed in range(1 if "vessel" in name or "segment_offset" in ranges else 3):
        check_component(plugins.load("components", name), ranges, seed, **options)


LEGS = {"mission": [{"name": "a"}, {"name": "b", "duration": "1 s"}], "limits.life": "10 h"}
WHOLE_MODELS = [
    (
        "engine",
        LEGS
        | {"walls.combustor": NOZZLE | {"from": "0 m", "to": "0.5 m", "beams": {}, "film": {}}, "walls.nozzle": NOZZLE},
    ),
    ("channel", {"channels.height": [["0 m", "2 mm"], ["0.4 m", "3 mm"]], "limits.metal_temperature": "900 K"}),
]


def subclasses(kind):
    return {kind}.union(*map(subclasses, kind.__subclasses__()))


def every_component():
    for module in pkgutil.walk_packages(components.__path__, "coolpanel.components."):
        importlib.import_module(module.name)
    found = subclasses(om.ExplicitComponent) | subclasses(om.ImplicitComponent)
    return {kind for kind in found if kind.__module__.startswith("coolpanel.")}


def is_a_base(kind):
    has_no_equations = getattr(kind, "equations", None) is Equations.equations and not getattr(kind, "iterates", False)
    return bool(kind.__subclasses__()) and has_no_equations


def stands_alone(kind):
    """With its default settings it has outputs."""
    try:
        return bool(kind().interface[1])
    except (TypeError, NotImplementedError):
        return False


UNREGISTERED = sorted(set(catalogue.CLASSES.values()) - set(catalogue.REGISTERED.values()))


def test_the_table_lists_every_component():
    concrete = {kind for kind in every_component() if not (is_a_base(kind) or kind.__name__.startswith("_"))}
    assert {f"{kind.__module__}:{kind.__name__}" for kind in concrete} == set(catalogue.CLASSES.values())


@pytest.mark.parametrize("place", UNREGISTERED, ids=lambda place: place.partition(":")[2])
def test_a_component_that_only_wiring_names(place, in_whole_models):
    if stands_alone(kind := pkgutil.resolve_name(place)):
        check_component(kind)
    else:
        assert kind in in_whole_models


@pytest.fixture(scope="module")
def in_whole_models():
    models = [Model(from_document(small(concept), settings)) for concept, settings in WHOLE_MODELS]
    for model in models:
        om.Problem(model, reports=False).setup()
    return {type(system) for model in models for system in model.system_iter()}


@pytest.mark.parametrize(("concept", "settings"), WHOLE_MODELS, ids=[concept for concept, _ in WHOLE_MODELS])
def test_the_rest_in_a_whole_model(concept, settings):
    check_case(from_document(small(concept), settings))
