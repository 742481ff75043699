"""A molecule as numbers: what bears on its crystal's cohesion, and on its contact with CO2."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solvus.domain.errors import SolvusError
from solvus.domain.numerics.arrays import Floats
from solvus.domain.solutes.covering import matches
from solvus.domain.solutes.structure import Structure, quiet_toolkit, read_inchi

if TYPE_CHECKING:
    from rdkit.Chem import Mol

_DONORS = {
    "alcohol": "[OX2H][CX4]",
    "phenol": "[OX2H]c",
    "acid": "[CX3](=O)[OX2H]",
    "amide_nh": "[#7;!H0;$(*[#6,#16]=O)]",
    "amine_nh": "[NX3;!H0;!$(N[#6,#16]=O)]",
    "aromatic_nh": "[nH;!$(*[#6]=O)]",
}
_GROUPS = {
    **_DONORS,
    # It bonds to a carbonyl or nitro group beside it, and so not to the next molecule.
    "inner_hydrogen_bond": "[$([OH,NH,NH2]-[#6]:,=[#6]-,:[#6,#7]=O)]",
    "tertiary_amide": "[#7X3H0;!+;$(*[#6,#16]=O)]",
    "tertiary_amine": "[NX3H0;!$(N[#6,#16]=O);!+]",
    "aromatic_n": "[nX2]",
    "ester": "[#6](=O)[#8X2H0]",
    "ketone": "[#6X3;!$([#6]~[#7,#8X2])]=O",
    "ether": "[#8X2H0;!$([#8][#6]=O)]",
    "sulfonyl_or_phosphoryl": "O=[S,P]",
    "nitro": "[N+](=O)[O-]",
    "nitrile": "N#C",
    "fluorine": "F",
    "chlorine": "Cl",
    "bromine_or_iodine": "[Br,I]",
    "sulfide": "[#16X2]",
    "methyl": "[CH3]",
    "chain_methylene": "[CH2;!R]",
    "branch": "[CX4;D3,D4]",
    "saturated_ring_carbon": "[CX4;R]",
    "alkene": "[CX3]=[CX3]",
    "aromatic": "a",
    "fused_aromatic": "[aR2]",
}
_ALSO_PER_ATOM = ("polar_area", "free_donors", "aromatic", "rotors", "refractivity", "fluorine")
_NOT_METALS = {"H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "As", "Se", "Br", "Te", "I"}
_NOT_METALS |= {"He", "Ne", "Ar", "Kr", "Xe", "Rn"}
_IONIC_METALS = {"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"}
_FRAGMENT_RADIUS = 2


@dataclass(frozen=True)
class Description:
    """The same for every way of writing one compound, and for its stereoisomers."""

    descriptors: Mapping[str, float]
    """Counts are given as their square roots: each further group of a kind matters less."""
    fragments: Mapping[int, int]
    """How often each atom's surroundings occur, out to two bonds, by Morgan's code for them."""
    elements: frozenset[str]
    is_organic: bool
    """It has a carbon that is bound to another, or to hydrogen."""
    heavy_atoms: int
    repeats: int
    """The count of its commonest branch or heteroatom: in a polymer, that of its units."""

    @property
    def vector(self) -> Floats:
        """The descriptors, in their order."""
        return np.array(list(self.descriptors.values()))

    @property
    def free_donors(self) -> int:
        """The OH and NH groups that can bond to another molecule."""
        return round(self.descriptors["free_donors"] ** 2)

    @property
    def metals(self) -> list[str]:
        """Their symbols."""
        return sorted(self.elements - _NOT_METALS)

    @property
    def is_salt(self) -> bool:
        """Or any other compound of several molecules, but for a hydrate or a metal complex."""
        return bool(self.descriptors["salt"])

    @property
    def is_mineral(self) -> bool:
        """A metal, or a salt or other compound of one, that has no chain or ring of carbon."""
        return bool(self.metals or self.is_salt) and not self.is_organic

    @property
    def is_inorganic(self) -> bool:
        """A mineral, or anything with no carbon."""
        return self.is_mineral or "C" not in self.elements


def describe(structure: Structure) -> Description:
    """The description of a structure in its standard form: that which its InChI gives.

    So it does not matter where a mobile hydrogen is drawn, or whether a salt is drawn as ions.

    >>> from solvus.domain.solutes.structure import read_smiles
    >>> salicylic_acid = describe(read_smiles("OC(=O)c1ccccc1O")).descriptors
    >>> [salicylic_acid[it] for it in ("acid", "phenol", "inner_hydrogen_bond", "free_donors")]
    [1.0, 1.0, 1.0, 1.0]
    """
    from rdkit import Chem
    from rdkit.Chem import rdinchi

    molecule = structure.molecule()
    Chem.RemoveStereochemistry(molecule)
    for atom in molecule.GetAtoms():
        atom.SetIsotope(0)
    with quiet_toolkit():
        molecule = Chem.RemoveHs(molecule)
        # The InChI of a few metal complexes cannot be read back. They stay as they were drawn.
        with suppress(SolvusError):
            molecule = read_inchi(rdinchi.MolToInchi(molecule, "-SNon")[0]).molecule()
        return describe_as_drawn(molecule)


def describe_as_drawn(molecule: "Mol") -> Description:
    """Water of crystallisation is left out, and a salt of sodium or its like counts as its acid.

    Polar area is Ertl's, log P and refractivity are Wildman and Crippen's, all as RDKit has them.
    """
    from rdkit import Chem
    from rdkit.Chem import rdMolDescriptors

    molecule = _single(_dried(molecule))
    elements = frozenset(atom.GetSymbol() for atom in molecule.GetAtoms())
    metals = elements - _NOT_METALS
    is_complex = bool(metals - _IONIC_METALS)
    if metals and not is_complex:
        molecule = _as_acid(molecule)
    size = molecule.GetNumHeavyAtoms()
    log_p, refractivity = rdMolDescriptors.CalcCrippenDescriptors(molecule)
    counts: dict[str, float] = {name: len(matches(molecule, it)) for name, it in _GROUPS.items()}
    counts |= {
        "free_donors": max(sum(counts[it] for it in _DONORS) - counts["inner_hydrogen_bond"], 0),
        "heavy_atoms": size,
        "refractivity": max(refractivity, 0),
        "polar_area": rdMolDescriptors.CalcTPSA(molecule),
        "polar_hydrogens": rdMolDescriptors.CalcNumLipinskiHBD(molecule),
        "acceptors": rdMolDescriptors.CalcNumLipinskiHBA(molecule),
        "rings": rdMolDescriptors.CalcNumRings(molecule),
        "aromatic_rings": rdMolDescriptors.CalcNumAromaticRings(molecule),
        "rotors": rdMolDescriptors.CalcNumRotatableBonds(molecule),
        "conjugated": _longest_conjugation(molecule),
    }
    unlike_atoms = set(Chem.CanonicalRankAtoms(molecule, breakTies=False, includeChirality=False))
    descriptors = {name: float(np.sqrt(count)) for name, count in counts.items()}
    descriptors |= {f"{name}_per_atom": counts[name] / size for name in _ALSO_PER_ATOM}
    descriptors |= {
        "conjugated_per_atom": counts["conjugated"] / size,
        "log_p": log_p,
        "log_p_per_atom": log_p / size,
        "saturation": rdMolDescriptors.CalcFractionCSP3(molecule),
        "symmetry": float(np.log(size / len(unlike_atoms))),
        "salt": float(len(Chem.GetMolFrags(molecule)) > 1 and not is_complex),
    }
    fragments, repeats = _fragments(molecule)
    is_organic = bool(matches(molecule, "[#6;!H0,$(*~[#6])]"))
    return Description(descriptors, fragments, elements, is_organic, size, repeats)


def _dried(molecule: "Mol") -> "Mol":
    from rdkit import Chem

    if len(Chem.GetMolFrags(molecule)) == 1:
        return molecule
    dry = Chem.DeleteSubstructs(molecule, Chem.MolFromSmarts("[OH2]"), onlyFrags=True)
    Chem.SanitizeMol(dry)
    return dry if dry.GetNumHeavyAtoms() else molecule


def _single(molecule: "Mol") -> "Mol":
    """A racemate that is drawn as two molecules is no salt."""
    from rdkit import Chem

    if len(Chem.GetMolFrags(molecule)) == 1:
        return molecule
    parts = Chem.GetMolFrags(molecule, asMols=True)
    return parts[0] if len({Chem.MolToSmiles(it) for it in parts}) == 1 else molecule


def _as_acid(molecule: "Mol") -> "Mol":
    from rdkit.Chem.MolStandardize import rdMolStandardize

    return rdMolStandardize.Uncharger(force=True).uncharge(molecule)


def _longest_conjugation(molecule: "Mol") -> int:
    """The atoms of its largest conjugated system, less one."""
    from rdkit import Chem

    conjugated = [bond.GetIdx() for bond in molecule.GetBonds() if bond.GetIsConjugated()]
    systems = Chem.GetMolFrags(Chem.PathToSubmol(molecule, conjugated))
    return max(map(len, systems), default=1) - 1


def _fragments(molecule: "Mol") -> tuple[dict[int, int], int]:
    from rdkit.Chem import rdFingerprintGenerator

    places = rdFingerprintGenerator.AdditionalOutput()
    places.AllocateBitInfoMap()
    generator = rdFingerprintGenerator.GetMorganGenerator(radius=_FRAGMENT_RADIUS)
    found = generator.GetSparseCountFingerprint(molecule, additionalOutput=places)
    marks = {
        it.GetIdx() for it in molecule.GetAtoms() if it.GetDegree() > 2 or it.GetAtomicNum() != 6
    }
    repeated = Counter(
        code
        for code, centres in places.GetBitInfoMap().items()
        for atom, radius in centres
        if radius == _FRAGMENT_RADIUS and atom in marks
    )
    return dict(sorted(found.GetNonzeroElements().items())), max(repeated.values(), default=0)
