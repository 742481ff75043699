"""A molecule's boiling point and vapour pressure, from its structure."""

from math import sqrt

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R, atm
from solvus.domain.solutes.covering import cover, matches, single_molecule
from solvus.domain.solutes.estimates import FUSION_ENTROPY
from solvus.domain.solutes.structure import Structure

# Stein and Brown's increments in K, by SMARTS, in order of preference.
_BOILING_INCREMENTS = {
    "[CX3](=O)[OH]": 169.83,
    "[CX3](=O)[NH2]": 230.39,
    "[#6X3](=O)@[#7X3H1]": 246.13,
    "[#6X3](=O)@[#7X3H0]": 180.22,
    "[#6X3](=O)[#7X3H1]": 225.09,
    "[#6X3](=O)[#7X3H0+0]": 142.77,
    "[#6X3](=O)@[#8X2]": 172.49,
    "[#6X3](=O)[OX2H0]": 78.85,
    "[CX3H1]=O": 83.38,
    "[#6R]=O": 94.76,
    "[#6]=O": 71.53,
    "[#6R]=[SX1]": 179.26,
    "[#6]=[SX1]": 106.20,
    "[#16X4](=O)=O": 171.58,
    "[#16X3]~[OX1]": 154.50,
    "[PX4]=O": 107.23,
    "[NX3+](=O)[OX1-]": 113.99,
    "[$(Cc)]#[NX1]": 95.43,
    "C#[NX1]": 119.16,
    "[NX2]=[NX2]": 90.87,
    "[NX2]=O": 30.91,
    **{"[OH;$(Oc)]": 70.48, "[OH;$(O[CX4H2])]": 88.46, "[OH;$(O[CX4H1])]": 80.63},
    **{"[OH;$(O[CX4H0])]": 69.32, "[OX2H]": 106.27, "[#8X2R]": 32.98, "[OX2H0]": 25.16},
    **{"[NH2;$(Nc)]": 86.63, "[NX3H2+0]": 61.98, "[#7X3H1R+0]": 65.50, "[NX3H1+0]": 45.28},
    **{"[#7X3H0R+0]": 32.77, "[NX3H0+0]": 25.78, "[nX2]": 39.88, "[NX2H1+0]": 73.40},
    **{"[NX2R+0]": 43.54, "[NX2+0]": 31.32},
    **{"[$(Fc)]": -7.81, "[FX1]": 0.13, "[$([ClX1]c)]": 36.79, "[$(Cl[CX4H2])]": 62.63},
    **{"[$(Cl[CX4H1])]": 49.41, "[$(Cl[CX4H0])]": 36.23, "[ClX1]": 34.08},
    **{"[$([BrX1]c)]": 61.85, "[BrX1]": 76.28, "[$([IX1]c)]": 99.93, "[IX1]": 111.67},
    **{"[SH;$(Sc)]": 77.49, "[SX2H]": 81.71, "[#16X2R]": 69.00, "[SX2H0]": 69.42},
    **{"[PX3H0]": 43.75, "[SiX4H0R]": -12.16, "[SiX4H0]": 8.21, "[SiX4H1]": 27.15},
    **{"[CX4H3]": 21.98, "[CX4H2R]": 26.44, "[CX4H2]": 24.22, "[CX4H1R]": 21.66},
    **{"[CX4H1]": 11.86, "[CX4H0R]": 11.12, "[CX4H0]": 4.50},
    **{"[CX3H2]": 16.44, "[CX3H1R]": 28.03, "[CX3H1]": 27.95, "[CX3H0R]": 28.19, "[CX3H0]": 23.58},
    **{"[cH]": 28.53, "[$(c(:a)(:a):a)]": 45.46, "[cH0]": 30.76},
    **{"[CX2H1]": 21.71, "[CX2H0]": 32.99},
}


def stein_brown_boiling_temperature(structure: Structure) -> float:
    """The normal boiling point in K. It raises `UncoveredError` for a part with no group.

        T = 198.2 + sum of count * increment
        Tb = T - 94.84 + 0.5577 T - 0.0007705 T^2 up to T = 700, and T + 282.7 - 0.5209 T above

    Most drugs decompose first, and for them it is only a step to other properties.
    Stein and Brown, J. Chem. Inf. Comput. Sci. 34, 581 (1994).

    >>> from solvus.domain.solutes.structure import read_smiles
    >>> round(stein_brown_boiling_temperature(read_smiles("c1ccc2ccccc2c1")))  # 491 is measured
    505
    """
    counts = cover(single_molecule(structure), {it: it for it in _BOILING_INCREMENTS})
    total = 198.2 + sum(count * _BOILING_INCREMENTS[group] for group, count in counts.items())
    if total <= 700:
        return total - 94.84 + 0.5577 * total - 0.0007705 * total**2
    return total + 282.7 - 0.5209 * total


def myrdal_yalkowsky_pressure(
    structure: Structure, temperature: Floats, boiling: float, melting: float
) -> Floats:
    """The vapour pressure in Pa: of the solid below `melting`, and of the liquid above. All in K.

        R ln(P/atm) = -dSb (Tb - T)/T + dCp [(Tb - T)/T - ln(Tb/T)] - dSm (Tm - T)/T
        dSb = 86 + 0.4 tau + 1421 HBN,    dCp = -90 - 2.1 tau,    dSm = 56.5 + 9.2 tau

    tau counts the torsional bonds, and HBN = (sqrt(OH + COOH) + 0.33 sqrt(NH2))/M, with M in g/mol.
    The molecule's symmetry is left out of dSm. For a drug, expect a factor of ten or more.
    Myrdal and Yalkowsky, Ind. Eng. Chem. Res. 36, 2494 (1997).

    >>> from solvus.domain.solutes.structure import read_smiles
    >>> naphthalene = read_smiles("c1ccc2ccccc2c1")  # 29 Pa is measured
    >>> myrdal_yalkowsky_pressure(naphthalene, np.array([308.0]), 491.1, 353.4).round()
    array([20.])
    """
    molecule = single_molecule(structure)
    hydroxyls, amines = (len(matches(molecule, it)) for it in ("[OX2H]", "[NX3H2]"))
    hydrogen_bonding = (sqrt(hydroxyls) + 0.33 * sqrt(amines)) / (1000 * structure.molar_mass)
    torsions = _torsional_bonds(structure)
    to_boiling = (boiling - temperature) / temperature
    boiling_term = (86 + 0.4 * torsions + 1421 * hydrogen_bonding) * to_boiling
    heat_capacity_term = (90 + 2.1 * torsions) * (to_boiling - np.log(boiling / temperature))
    melting_entropy = FUSION_ENTROPY + 9.2 * torsions
    melting_term = melting_entropy * np.maximum(melting - temperature, 0) / temperature
    return np.asarray(atm * np.exp(-(boiling_term + heat_capacity_term + melting_term) / R))


def _torsional_bonds(structure: Structure) -> float:
    """SP3 + 0.5 SP2 + 0.5 RING - 1, of the atoms within chains and of the ring systems."""
    molecule = structure.molecule()
    within_chains = len(matches(molecule, "[!R;!D1;!$(*=*);!$(*#*)]"))
    planar = len(matches(molecule, "[!R;!D1;$(*=*)]"))
    ring_atoms, ring_bonds = (len(matches(molecule, it)) for it in ("[R]", "*@*"))
    rings = molecule.GetNumBonds() - molecule.GetNumAtoms() + 1
    ring_systems = ring_atoms - ring_bonds + rings
    return float(max(within_chains + 0.5 * planar + 0.5 * ring_systems - 1, 0))
