"""Dual numbers, smoothing, stations and grids: no physics, and no OpenMDAO."""

KERNELS = f"{__name__}.kernels"  # the module to load for the compiled ones
