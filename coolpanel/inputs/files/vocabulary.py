"""What engineers call each quantity in a heading. A unit alone cannot tell a pressure from a shear stress."""

import re

from coolpanel.inputs.files import headings
from coolpanel.inputs.files.columns import Column

# Patterns over a heading's words in lower case. Each must match whole words.
_NAMES = {
    "heat_flux": r"q(w|wall|dot|conv|tot|total|s)?|hf|\w*flux|heating|heat ?rate|wärmestrom\w*|flusso|flujo",
    "pressure": r"p(w|wall|s|stat|static|abs|sat)?|\w*press?(ure|ion|ione|ión)?|\w*druck",
    "heat_transfer_coefficient": r"h(g|gas|tc)?|(heat ?transfer|film|convect\w*) ?coef\w*|alpha|α|wärmeübergang\w*",
    "recovery_temperature": r"t(r|rec|aw|ad|g|gas)?|\w*temp\w*|recovery|adiabatic",
    "temperature": r"t|\w*temp\w*",
    "density": r"rho|ρ|\w*dens\w*|dichte|masse volumique",
    "specific_heat": r"c ?p|(specific ?heat|heat ?capacity)\w*|spec heat|sp heat",
    "conductivity": r"k|lambda|λ|\w*cond\w*|wärmeleit\w*",
    "viscosity": r"mu|μ|eta|η|nu|ν|\w*vis[ck]\w*",
    "enthalpy": r"h|\w*enthalp\w*",
    "sound_speed": r"[acw]|\w*sound\w*",
    "height": r"h|y|\w*height|gap",
    "time": r"t|time\w*|zeit|temps",
    "mach": r"m|ma|mach\w*",
    "altitude": r"alt\w*|height|h|höhe",
}
_USUAL = {
    "Pa": "pressure",
    "K": "recovery_temperature",
    "W/m**2": "heat_flux",
}  # whose names serve any key with that unit
_ELSEWHERE = r"vap(ou?r)?|wall|solid|metal|crit\w*|boil\w*|dew|melt\w*|freez\w*|ref(erence)?|err(or)?|uncertainty"
_NAMESAKES = {  # other quantities that have the same unit, or a part of the same name
    "heat_flux": r"mass ?flux|emissive|irradia\w*|dynamic|err(or)?|uncertainty",
    "pressure": r"tau\w*|τ\w*|sigma|σ|q|dyn\w*|total|stagnation|pitot|p ?[0t]|d ?p|δp|drop|coolant|modulus|rms",
    "heat_transfer_coefficient": r"h ?c|coolant|contact|enthalpy",
    "recovery_temperature": r"(?<!adiabatic )(wall|surface)|t ?(w|wall|s)|static|coolant|metal|bulk|inlet|outlet",
    "temperature": rf"{_ELSEWHERE}|film|t ?(w|b|c\w+)",
    "density": rf"{_ELSEWHERE}|concentration|solubility|humidity",
    "specific_heat": rf"{_ELSEWHERE}|c ?v|isochoric|constant volume|entropy",
    "conductivity": rf"{_ELSEWHERE}|electric\w*",
    "viscosity": rf"{_ELSEWHERE}|bulk|second|\w*diff\w*|alpha|α",
    "enthalpy": rf"{_ELSEWHERE}|\w*vapori[sz]ation|latent|fg|formation|combustion",
    "height": r"width|w|radius|r|diam\w*|d|thickness|roughness|perimeter",
}
_OTHERS = r"\w*(shear|stress|velocity|friction|force|vorticity|momentum|gradient|normal|area)\w*|y ?(plus|\+)|cf"
_PLAINLY = r"\w*(pressure|temperature|density|viscosity|enthalpy|flux)|mach"


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<!\S)(?:{pattern})(?!\S)", text))


def is_a_quantity(name: str) -> bool:
    """Whether a heading names something that is neither a position nor a counter."""
    return _has(f"{_OTHERS}|{_PLAINLY}", " ".join(headings.words(name)))


def names(column: Column, key: str, si: str) -> bool | None:
    """True if the heading names this quantity, False if it names another, and None if it does not tell."""
    unit = column.unit(si)
    name = next((stem for stem, tail in headings.tails(column.name) if tail == unit), column.name)
    text = " ".join(headings.words(headings.without_multiplier(name)))
    if key in _NAMESAKES and _has(_NAMESAKES[key], text) and not _has("recovery|adiabatic", text):
        return False
    if any(_has(_NAMES.get(each) or re.escape(each).replace("_", " ?"), text) for each in (key, _USUAL.get(si, key))):
        return True
    return False if key in _NAMESAKES and is_a_quantity(name) else None


def has_unread_unit(column: Column) -> bool:
    """Something stands where its unit would, and is no known unit."""
    return bool(column.stated) and not any(map(headings.is_unit, column.stated))
