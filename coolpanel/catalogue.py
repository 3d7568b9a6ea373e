"""Every built-in component: its module beneath `components`, its class, and any name that a case may give it."""

_COMPONENTS = {
    "beams.bed": "Bed",
    "beams.i_beams": "Beams=beams",
    "beams.spacers": "Spacers=spacers SpacerWeb",
    "beams.webs": "BeamTemperature BeamWeb BeamCollapse Crossings Stiffeners",
    "case_inputs": "Spread Interpolation",
    "coating.layers": "Coating=coating ShieldedInsulation=shielded_insulation CoatingStrain=coating_strain",
    "coating.nose": "NoseCoating CoatedRadius",
    "coating.spalling": "Spalling",
    "conduction.channels": "ChannelPassages=channel_passages ChannelConduction=channel_conduction",
    "conduction.deposition": "Sampling=sampling Deposition=deposition",
    "conduction.laminate": "Laminate",
    "conduction.nose": "NosePassages NoseConduction NoseSummary",
    "conduction.plate_fin": "FinPassages=fin_passages FinConduction=fin_conduction",
    "conduction.plate_on_tubes": "FinModel=plate_fin_model PublishedModel=plate_published_model",
    "conduction.round_tubes": "TubePassages=tube_passages TubeConduction=tube_conduction",
    "conduction.round_wall": "Contour RoundPassages Unrolled AlongTheAxis RoundConduction",
    "conduction.summary": "ThermalSummary=thermal_summary HeatLeak=heat_leak",
    "conduction.tube_blocks": "FluxAcross=flux_across PlatePassages=plate_passages "
    "PlateConductivity=plate_conductivity",
    "conduction.vascular_plate": "PlateConduction=plate_conduction StripMeans=strip_means "
    "PlateSummary=plate_summary PlateMass=plate_mass",
    "conduction.wall": "WallConductivity=wall_conductivity",
    "coolant.abreast": "PassageFlow SectorDrops StagnationDrop FlowSplit BehindOrifices AbreastMarch OutletHeader",
    "coolant.boiling": "Boiling Burnout NucleateBoiling",
    "coolant.circuit": "Split Valves Tank Junction EndTemperature Target FlowForTarget AskedFlow "
    "FuelsOwnFlow FuelDatum FuelReturn",
    "coolant.convection": "CoolantState=coolant_state DuctConvection=duct_convection "
    "OffsetFinConvection=offset_fin_convection",
    "coolant.cracking": "CrackingMarch HeatSink",
    "coolant.ends": "Inlet=inlet Outlet=outlet",
    "coolant.flow": "TargetEnthalpy FlowForTemperature=flow_for_temperature FlowFromChannels=flow_from_channels "
    "GivenFlow",
    "coolant.fold": "Fold=fold",
    "coolant.march": "EnergyMarch=energy_march FoldedEnergyMarch=folded_energy_march PressureMarch=pressure_march",
    "coolant.parallel": "Raised PassageDrop Orifice BehindOrifice FlowStability AtLeast StreakFlow",
    "coolant.supplied": "GivenInlet DownstreamMarch Choking Delivery",
    "coolant.vessel_flow": "VesselGas VesselDuct=vessel_duct VesselHeating=vessel_heating "
    "VesselMomentum=vessel_momentum VesselFlow=vessel_flow VesselHeat=vessel_heat",
    "coolant.vessel_path": "Sinusoid=sinusoid_path Spline=spline_path PathGeometry=path_geometry",
    "engine_totals": "EngineSummary StreakSummary WallMasses EngineMass",
    "film.burning": "FilmBurning",
    "film.effectiveness": "MixingFilm=mixing_film BlasiusFilm=blasius_film WedgeFilm=wedge_film "
    "FilmHeating=film_heating FilmSpecificHeat",
    "film.slot": "Slot",
    "goals": "Sizes Limits Peaks Totals",
    "grading": "Slope Roughness MeanMass MeanPitch WidthShare HeatOnMeanWidth",
    "hot_gas.chamber": "Expansion NozzleLayer BartzLayer EffectiveLength NozzleFlow ChamberInjection",
    "hot_gas.conditions": "Either Ambient Edge PeakPressure HeatShare GasProperties",
    "hot_gas.dual_mode": "Isolator Plateau CoreFlow Unstart",
    "hot_gas.duct": "Intake FuelVapour ShockPeak GasState BoundaryLayer HeatLoss DuctMarch DuctFlow",
    "hot_gas.flight": "Flight",
    "hot_gas.gas_side": "GasSide=gas_side EckertGasSide=eckert_gas_side",
    "hot_gas.lining": "Areas Surface LinedLoss StripHeat GasFlow WallLoads Sides Injection",
    "hot_gas.stagnation": "NoseArc BowShock NoseGasSide",
    "hot_gas.struts": "EdgeSpan EdgeAreas StrutStream StrutLoss",
    "manifolds": "Manifolds=manifolds",
    "mass": "Mass=mass",
    "seals": "Seals=seals",
    "sensors": "Reading BuriedTemperature GasFlux PlateFlux",
    "start_stop.beams": "BeamCycle",
    "start_stop.core": "CoreCycle",
    "start_stop.temperatures": "CoreLag BeamLag",
    "storage.balance": "HeatStorage",
    "storage.beams": "BeamInTime BeamStrains BeamStates",
    "storage.clock": "Clock InletRamp GasRamp GasHeat",
    "storage.instants": "Lag",
    "storage.lagging": "CoreWebs FurthestLag AtEveryInstant",
    "storage.network": "TrialHeating HeatPaths",
    "storage.nose": "NoseSection NoseStorage",
    "storage.sections": "ChannelSection RoundSection FinSection TubeSection PlateSection LumpedSection",
    "storage.temperatures": "MidspanRise WallTemperatures",
    "stresses.brittle": "BrittleFace",
    "stresses.cells": "Bay",
    "stresses.channel_section": "ChannelStress=channel_stress",
    "stresses.collapse": "Collapse BackFace",
    "stresses.containment": "FinContainment=fin_containment TubeContainment=tube_containment "
    "PlateContainment=plate_containment",
    "stresses.coolest": "LeastMaxTemperature",
    "stresses.creep": "MissionTime LifeInLeg LegDamage DamageSum AtMissionEnd",
    "stresses.crushing": "Crushing",
    "stresses.cycles": "FlightStrains InEveryLeg FaceLife",
    "stresses.deflection": "Deflection",
    "stresses.faces": "LinerFace FinFace TubeFace PlateFace",
    "stresses.fatigue": "Fatigue=fatigue",
    "stresses.fits": "Fits",
    "stresses.flutter": "Flutter=flutter FlutterFlow",
    "stresses.hot_strip": "HotStrip",
    "stresses.in_plane": "InPlaneStress=in_plane StreakStress StreakZones",
    "stresses.nose": "NoseRestraint NoseShell",
    "stresses.ring": "RoundStress RoundFace Jacket RingBuckling",
    "stresses.sandwich": "Sandwich=sandwich",
    "stresses.shakedown": "Shakedown ZoneShakedown FacesInService",
    "stresses.web_core": "WebCore=web_core",
}
_ENTRIES = [(module, *entry.partition("=")) for module, entries in _COMPONENTS.items() for entry in entries.split()]

CLASSES = {kind: f"coolpanel.components.{module}:{kind}" for module, kind, _, _ in _ENTRIES}
REGISTERED = {name: CLASSES[kind] for _, kind, _, name in _ENTRIES if name}


def built_in(kind: str) -> str:
    """For `Plan.add`: the component of this class, which loads only when a model is built."""
    return CLASSES[kind]
