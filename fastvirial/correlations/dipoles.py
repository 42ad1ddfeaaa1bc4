"""Dipole moments of library fluids in debye, by CAS number.

From NIST's Computational Chemistry Comparison and Benchmark Database and from Poling, Prausnitz and
O'Connell's The Properties of Gases and Liquids, as collected in the `chemicals` package.
"""

HALOALKANES = {
    "107-06-2": 1.8,  # Dichloroethane
    "75-69-4": 0.45,  # R11
    "76-14-2": 0.5,  # R114
    "76-15-3": 0.52,  # R115
    "75-71-8": 0.51,  # R12
    "75-72-9": 0.5,  # R13
    "2314-97-8": 1.05,  # R13I1
    "75-68-3": 2.14,  # R142b
    "75-43-4": 1.29,  # R21
    "75-45-6": 1.4,  # R22
    "75-46-7": 1.65,  # R23
    "75-10-5": 1.97,  # R32
    "74-87-3": 1.87,  # R40
    "593-53-3": 1.85,  # R41
}

OTHERS = {
    "106-98-9": 0.36,  # 1-Butene
    "67-64-1": 2.88,  # Acetone
    "7664-41-7": 1.47,  # Ammonia
    "7440-37-1": 0.0,  # Argon
    "71-43-2": 0.0,  # Benzene
    "124-38-9": 0.0,  # CarbonDioxide
    "630-08-0": 0.11,  # CarbonMonoxide
    "463-58-1": 0.71,  # CarbonylSulfide
    "7782-50-5": 0.0,  # Chlorine
    "110-82-7": 0.3,  # CycloHexane
    "75-19-4": 0.0,  # CycloPropane
    "287-92-3": 0.0,  # Cyclopentane
    "7782-39-0": 0.0,  # Deuterium
    "60-29-7": 1.15,  # DiethylEther
    "115-10-6": 1.3,  # DimethylEther
    "64-17-5": 1.44,  # Ethanol
    "100-41-4": 0.59,  # EthylBenzene
    "74-85-1": 0.0,  # Ethylene
    "75-21-8": 1.89,  # EthyleneOxide
    "7782-41-4": 0.0,  # Fluorine
    "7789-20-0": 1.85,  # HeavyWater
    "7440-59-7": 0.0,  # Helium
    "1333-74-0": 0.0,  # Hydrogen
    "7647-01-0": 1.08,  # HydrogenChloride
    "7783-06-4": 0.97,  # HydrogenSulfide
    "75-28-5": 0.13,  # IsoButane
    "115-11-7": 0.5,  # IsoButene
    "107-83-5": 0.1,  # Isohexane
    "78-78-4": 0.13,  # Isopentane
    "7439-90-9": 0.0,  # Krypton
    "67-56-1": 1.7,  # Methanol
    "7440-01-9": 0.0,  # Neon
    "463-82-1": 0.0,  # Neopentane
    "7727-37-9": 0.0,  # Nitrogen
    "10024-97-2": 0.17,  # NitrousOxide
    "7782-44-7": 0.0,  # Oxygen
    "115-07-1": 0.36,  # Propylene
    "74-99-7": 0.78,  # Propyne
    "359-11-5": 1.4,  # R1123
    "156-60-5": 0.0,  # R1130(E)
    "75-38-7": 1.38,  # R1132a
    "75-73-0": 0.0,  # R14
    "76-19-7": 0.0,  # R218
    "115-25-3": 0.0,  # RC318
    "7446-09-5": 1.63,  # SulfurDioxide
    "2551-62-4": 0.0,  # SulfurHexafluoride
    "109-99-9": 1.63,  # Tetrahydrofuran
    "108-88-3": 0.33,  # Toluene
    "75-01-4": 1.45,  # VinylChloride
    "7732-18-5": 1.85,  # Water
    "590-18-1": 0.26,  # cis-2-Butene
    "108-38-3": 0.3,  # m-Xylene
    "106-97-8": 0.0,  # n-Butane
    "124-18-5": 0.0,  # n-Decane
    "112-40-3": 0.0,  # n-Dodecane
    "142-82-5": 0.0,  # n-Heptane
    "110-54-3": 0.0,  # n-Hexane
    "111-84-2": 0.0,  # n-Nonane
    "111-65-9": 0.0,  # n-Octane
    "109-66-0": 0.0,  # n-Pentane
    "355-42-0": 0.0,  # n-Perfluorohexane
    "678-26-2": 0.0,  # n-Perfluoropentane
    "74-98-6": 0.08,  # n-Propane
    "1120-21-4": 0.0,  # n-Undecane
    "95-47-6": 0.5,  # o-Xylene
    "106-42-3": 0.1,  # p-Xylene
    "624-64-6": 0.0,  # trans-2-Butene
}
