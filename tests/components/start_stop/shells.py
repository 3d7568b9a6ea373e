"""A core whose faces differ in thermal strain, in CalculiX's shells. x runs along the webs, y across them and z up."""

import re
from itertools import pairwise

import numpy as np

from coolpanel.verification.shells import calculix
from coolpanel.verification.shells.mesh import ABOUT_X, ABOUT_Y, ABOUT_Z, Mesh, Plate, X, Y, Z
from coolpanel.verification.shells.writer import write

LAYERS = 4  # of a web, each with its own thermal strain


def strip(material, cells, height, spacing, face, web, front, length, along, whole=False):
    """Half of a panel `cells` wide, or the `whole`, held flat. It is cut from a longer one, and is free to grow."""
    mesh, metal = Mesh("core", "a strip across the webs"), (material, 293.0)
    mesh.plates = {"front": Plate(*metal, front), "back": Plate(*metal, face)}
    mesh.plates |= {f"web{layer}": Plate(*metal, web) for layer in range(LAYERS)}
    xs, feet = np.linspace(0, length, along + 1), spacing * (np.arange(-(cells // 2) * whole, cells // 2) + 0.5)
    for start, end in pairwise(feet if whole else np.r_[0.0, feet]):
        mesh.extrude("front", xs, (start, height), (end, height), 2)
        mesh.extrude("back", xs, (start, 0.0), (end, 0.0), 3)
    for foot in feet:
        for layer, (low, high) in enumerate(pairwise(np.linspace(0, height, LAYERS + 1))):
            mesh.extrude(f"web{layer}", xs, (foot, low), (foot, high), 1)
    mesh.hold("flat", [node for foot in feet for node in mesh.find("back", y=foot)], Z)
    if whole:
        mesh.hold("clip", mesh.find("back", y=feet[cells // 2])[:1], Y)
    else:
        mesh.hold("middle", mesh.find(y=0.0), Y, ABOUT_X)
    mesh.hold("anchor", mesh.find(x=0.0), X)
    webs = [name for name in mesh.plates if name.startswith("web")]
    for name, plates, turn in (("faces", ("front", "back"), ABOUT_Y), ("webs", webs, ABOUT_Z)):
        mesh.hold(f"{name}_ends", mesh.find(*plates, x=0.0) + mesh.find(*plates, x=length), turn)
    leader, *others = mesh.find(x=length)
    mesh.ties = [(node, leader, X) for node in others]
    return mesh


def heated(mesh, mismatch):
    """The deck's model, and the load that gives the front this strain beyond the back's."""
    strains = [mismatch / 2, -mismatch / 2, *(mismatch * ((np.arange(LAYERS) + 0.5) / LAYERS - 0.5))]
    each = iter(strains)
    model = re.sub(r"\*DENSITY", lambda _: f"*EXPANSION\n{next(each):.9g}\n*DENSITY", write([mesh], static=False))
    return f"{model}*INITIAL CONDITIONS, TYPE=TEMPERATURE\nCORE_NODES, 0\n", "*TEMPERATURE\nCORE_NODES, 1\n"


def displacements(mesh, mismatch):
    """Of each node, in metres."""
    model, load = heated(mesh, mismatch)
    printed = calculix.run(f"{model}*STEP\n*STATIC\n{load}*NODE PRINT, NSET=CORE_NODES\nU\n*END STEP\n")
    return 1e-3 * np.array([row.split()[1:] for row in printed.splitlines() if re.match(r" +\d+ ", row)], float)


def stiffness(mesh, mismatch, pressure=0.0):
    """The square of the lowest frequency, after large deflections. It falls to zero where the core buckles.

    CalculiX takes no thermal load in a buckling step, and one before it spoils the factors.
    """
    model, heat = heated(mesh, mismatch)
    loads = f"{heat}*DLOAD\nCORE_FRONT, P, {-pressure / 1e6:.9g}\n"
    steps = f"*STEP, NLGEOM\n*STATIC\n{loads}*END STEP\n*STEP, PERTURBATION\n*FREQUENCY\n2\n*END STEP\n"
    return float(re.search(r"^ +1 +(\S+E\S+)( +\S+E\S+){3} *$", calculix.run(model + steps), re.MULTILINE)[1])


def vanishes(function, first, second):
    """Where the line through two of its values meets zero."""
    far, near = function(first), function(second)
    return second + (second - first) * near / (far - near)
