"""Dual numbers, smoothing, stations and grids: no physics, and no OpenMDAO."""

KERNELS, STEPPING_KERNELS = f"{__name__}.kernels", f"{__name__}.stepping_kernels"  # the modules of compiled loops
