"""A cautious value for each property that a material lacks, so that no choice wins by having no data."""

from collections.abc import Mapping
from dataclasses import replace

from coolpanel.notices import stands_in
from coolpanel.properties.materials import Curve, Material, subject
from coolpanel.properties.provenance import Source

# Each with its value, as a number and in words, and why that is cautious.
OF_A_FACE = {"reduction_in_area": (0.10, "0.1", "below that of nearly every wrought alloy")}
OF_A_STRUCTURE = {
    "conductivity": (6.0, "6 W/(m K)", "below that of a titanium alloy"),
    "specific_heat": (900.0, "900 J/(kg K)", "that of aluminium, and above that of any denser structural metal"),
    "expansion": (24e-6, "24e-6 /K", "that of aluminium"),
}
OF_A_COATING = {
    "elastic_modulus": (50e9, "50 GPa", "twice that of plasma-sprayed YSZ"),
    "poisson_ratio": (0.3, "0.3", "that of a dense ceramic"),
}


def with_stand_ins(material: Material, values: Mapping[str, tuple[float, str, str]]) -> Material:
    added = {}
    for key, (value, text, why) in values.items():
        reference = f"Missing. {text} stands in, which is {why}"
        notice = stands_in(material.name, key, f"a cautious {text}")
        added[key] = Curve(key, Source(subject(material.name, key), reference, "unverified", notice), (value,))
    return replace(material, curves=added | dict(material.curves))


def for_rules(material: Material, is_cautious: bool) -> Material:
    """With a stand-in for any missing creep data, or else with only the properties that release 0.2 had."""
    if is_cautious:
        return replace(material, is_cautious=True) if "rupture_strength" not in material.curves else material
    kept = {key: curve for key, curve in material.curves.items() if key not in material.recent}
    return replace(material, curves=kept) if material.recent else material
