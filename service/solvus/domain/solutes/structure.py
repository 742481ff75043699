"""A molecule, read from a SMILES or an InChI. RDKit is loaded when the first one is read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from threading import RLock
from typing import TYPE_CHECKING

from solvus.domain.errors import ErrorCode, SolvusError, quoted

if TYPE_CHECKING:
    from rdkit.Chem import Mol

LONGEST_NOTATION = 2000
MOST_HEAVY_ATOMS = 300
# Fullerene has 31. Finding the rings of a denser cage can take minutes.
_MOST_RINGS = 60
_REMEMBERED = 2048

_TOOLKIT = RLock()
_NOT_SMILES = re.compile(r"[^A-Za-z0-9@+\-\[\]()\\/%=#$:.*<>]")
_NOT_INCHI = re.compile(r"[^A-Za-z0-9+\-()/=,;.*?]")
_INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
# Each runs from the atom that has the hydrogen to the one that should.
_UNUSUAL_TAUTOMERS = ("[OX2H,SX2H]-[#6X3]=,:[#7X2]", "[nH]:c=[NX2]", "[nH]:a:a:c=[NX2]")
_NONMETALS = frozenset({1, 5, 6, 7, 8, 9, 14, 15, 16, 17, 33, 34, 35, 53})


@dataclass(frozen=True)
class Structure:
    """One compound, or the ions of one salt. `molar_mass` is in kg/mol.

    `smiles` is RDKit's canonical one, with the stereochemistry that was given.
    """

    smiles: str
    inchikey: str
    formula: str
    molar_mass: float

    @property
    def skeleton(self) -> str:
        """The first block of the InChIKey, which stereoisomers share."""
        return self.inchikey[:14]

    def molecule(self) -> "Mol":
        """A new RDKit molecule, with implicit hydrogens, that the caller may change."""
        from rdkit import Chem

        with quiet_toolkit():
            return Chem.MolFromSmiles(self.smiles)

    def has_open_stereochemistry(self) -> bool:
        """Whether it leaves a stereocentre or a double bond unstated, and so fits several isomers.

        >>> [read_smiles(it).has_open_stereochemistry() for it in ("CC=CC", "C/C=C/C", "CCC=C")]
        [True, False, False]
        """
        from rdkit import Chem

        found = Chem.FindPotentialStereo(self.molecule())
        return any(it.specified != Chem.StereoSpecified.Specified for it in found)

    def is_same_compound(self, other: "Structure") -> bool:
        """Whether they differ at most as stereoisomers or tautomers do.

        >>> diketone, enol = read_smiles("CC(=O)CC(C)=O"), read_smiles("CC(O)=CC(C)=O")
        >>> diketone.is_same_compound(enol), diketone.is_same_compound(read_smiles("CCC(=O)C(C)=O"))
        (True, False)
        """
        if self.skeleton == other.skeleton:
            return True
        return self.formula == other.formula and _tautomer_key(self) == _tautomer_key(other)


@contextmanager
def quiet_toolkit() -> Iterator[None]:
    """RDKit prints nothing within. Its logs are the whole process's, so one thread at a time."""
    from rdkit import rdBase

    with _TOOLKIT, rdBase.BlockLogs():
        yield


@lru_cache(_REMEMBERED)
def read_smiles(text: str) -> Structure:
    """The structure of a SMILES, or a refusal that says what is wrong with it.

    It may have 2,000 characters, 300 atoms other than hydrogen, and 60 rings.

    >>> caffeine = read_smiles("CN1C=NC2=C1C(=O)N(C)C(=O)N2C")
    >>> caffeine.formula, caffeine.molar_mass, caffeine.inchikey
    ('C8H10N4O2', 0.194194, 'RYYVLZVUVIJVGH-UHFFFAOYSA-N')
    """
    _check_length(text, "SMILES")
    if text.startswith("InChI=") or _INCHIKEY.fullmatch(text):
        raise _refusal("This is an InChI or its key, not a SMILES. Give an InChI as `inchi`.")
    # RDKit would read up to such a character, and drop the rest without a word.
    if stray := _NOT_SMILES.search(text):
        hint = " In a URL, write + as %2B." if stray[0] == " " else ""
        where = f"character {stray.end()} is {quoted(stray[0])}"
        raise _refusal(f"This is not a SMILES: {where}.{hint}")
    from rdkit import Chem, rdBase

    with quiet_toolkit():
        molecule = Chem.MolFromSmiles(text, sanitize=False)
        if molecule is None:
            rdBase.EnableLog("rdApp.error")
            with rdBase.CaptureErrorLog() as log:
                Chem.MolFromSmiles(text, sanitize=False)
            rdBase.DisableLog("rdApp.error")
            raise _refusal(f"This is not a SMILES: {_syntax_fault(log.messages)}.")
        return _described(_checked(molecule))


@lru_cache(_REMEMBERED)
def read_inchi(text: str) -> Structure:
    """The structure of an InChI, within the limits of `read_smiles`.

    An InChI leaves open where a mobile hydrogen sits. It is put on the nitrogen of an amide.

    >>> read_inchi("InChI=1S/C2H5NO/c1-2(3)4/h1H3,(H2,3,4)").smiles
    'CC(N)=O'
    """
    _check_length(text, "InChI")
    if _INCHIKEY.fullmatch(text.removeprefix("InChIKey=")):
        raise _refusal("This is an InChIKey, which holds no structure. Give the InChI itself.")
    if not text.startswith(("InChI=1S/", "InChI=1/")):
        raise _refusal("An InChI begins with InChI=1S/.")
    if stray := _NOT_INCHI.search(text):
        raise _refusal(f"This is not an InChI: character {stray.end()} is {quoted(stray[0])}.")
    formula = text.split("/")[1]
    _check_size(_heavy_atoms_in(formula), rings=0)
    from rdkit.Chem import rdinchi

    with quiet_toolkit():
        try:
            molecule, status, *_ = rdinchi.InchiToMol(text, False, False)
        except (ValueError, RuntimeError):
            molecule, status = None, 2
        if molecule is None or status > 1:
            raise _refusal("This InChI cannot be read: a layer is malformed or cut short.")
        molecule = _checked(molecule)
        # From one that is cut short, the InChI library makes some other molecule.
        if _constitution(rdinchi.MolToInchi(molecule)[0]) != _constitution(text):
            raise _refusal("The layers of this InChI do not agree. It may be cut short.")
        return _described(molecule if "/f" in text else _usual_tautomer(molecule))


def _refusal(detail: str) -> SolvusError:
    return SolvusError(ErrorCode.INVALID_INPUT, detail)


def _check_length(text: str, notation: str) -> None:
    if len(text) > LONGEST_NOTATION:
        detail = f"This {notation} is longer than {LONGEST_NOTATION:,} characters."
        raise SolvusError(ErrorCode.TOO_LARGE, detail)


def _check_size(heavy_atoms: int, rings: int) -> None:
    for count, most, what in (
        (heavy_atoms, MOST_HEAVY_ATOMS, "heavy atoms"),
        (rings, _MOST_RINGS, "rings"),
    ):
        if count > most:
            detail = f"This structure has {count:,} {what}, and the limit is {most}."
            raise SolvusError(ErrorCode.TOO_LARGE, detail)


def _heavy_atoms_in(formula: str) -> int:
    """Of an InChI's formula, such as 2C2H4O2.Ca."""
    total = 0
    for copies, part in re.findall(r"(\d{0,9})([A-Z][^.]*)", formula):
        atoms = re.findall(r"([A-Z][a-z]?)(\d{0,9})", part)
        total += int(copies or 1) * sum(int(n or 1) for symbol, n in atoms if symbol != "H")
    return total


def _constitution(inchi: str) -> list[str]:
    """The formula, bonds and hydrogens: the layers before any of isotopes, tautomers or metals."""
    formula, *layers = re.split(r"/[ifr]", inchi.partition("/")[2])[0].split("/")
    return [formula, *(it for it in layers if it.startswith(("c", "h")))]


def _syntax_fault(log: str) -> str:
    fault = re.search(r"Parse Error: (.+?)(?: while parsing| for input|$)", log, re.MULTILINE)
    position = re.search(r"around position (\d+)", log)
    return (fault[1][:100] if fault else "syntax error") + (
        f", near character {position[1]}" if position else ""
    )


def _checked(molecule: "Mol") -> "Mol":
    """Sanitised, without hydrogen atoms. Its size is checked first, while that is cheap."""
    from rdkit import Chem

    elements = [atom.GetAtomicNum() for atom in molecule.GetAtoms()]
    rings = molecule.GetNumBonds() - len(elements) + len(Chem.GetMolFrags(molecule))
    _check_size(sum(it != 1 for it in elements), rings)
    if 0 in elements:
        raise _refusal("This structure has a wildcard atom, *. Give one whole molecule.")
    if set(elements) <= {1}:
        raise _refusal("This structure has no atom other than hydrogen.")
    try:
        Chem.SanitizeMol(molecule)
    except Chem.KekulizeException:
        detail = "No double bonds fit its aromatic ring. A ring NH is written [nH]."
        raise _refusal(f"This structure is impossible. {detail}") from None
    except (ValueError, RuntimeError) as fault:
        reason = "an atom has too many hydrogens"
        if isinstance(fault, Chem.MolSanitizeException):
            reason = f"{str(fault)[:100]} (atoms count from 0)"
        raise _refusal(f"This structure is impossible: {reason}.") from None
    if charge := Chem.GetFormalCharge(molecule):
        detail = "Give the neutral molecule, or a salt with its counter-ion."
        raise _refusal(f"This structure has a net charge of {charge:+d}. {detail}")
    for atom in molecule.GetAtoms():
        atom.SetAtomMapNum(0)
        # Beside a metal, that is one way to write a ligand.
        if atom.GetSymbol() == "C" and atom.GetNumRadicalElectrons() and {*elements} <= _NONMETALS:
            detail = "An atom in brackets has only the hydrogens that are written."
            raise _refusal(f"A carbon of this structure has too few bonds. {detail}")
    return Chem.RemoveHs(molecule)


def _usual_tautomer(molecule: "Mol") -> "Mol":
    """RDKit reads each amide of an InChI as an imidic acid, and some aromatic amines as imines."""
    from rdkit import Chem

    for smarts in _UNUSUAL_TAUTOMERS:
        pattern = Chem.MolFromSmarts(smarts)
        for match in (found := molecule.GetSubstructMatches(pattern)):
            if match in found and (moved := _with_hydrogen_moved(molecule, match)):
                molecule, found = moved, moved.GetSubstructMatches(pattern)
    return molecule


def _with_hydrogen_moved(molecule: "Mol", path: tuple[int, ...]) -> "Mol | None":
    """From the first atom of `path` to its last. None if no double bonds then fit."""
    from rdkit import Chem

    moved = Chem.Mol(molecule)
    for index, change in ((path[0], -1), (path[-1], 1)):
        atom = moved.GetAtomWithIdx(index)
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
        atom.SetNoImplicit(True)
    for ends, order in ((path[:2], Chem.BondType.DOUBLE), (path[-2:], Chem.BondType.SINGLE)):
        if not (bond := moved.GetBondBetweenAtoms(*ends)).GetIsAromatic():
            bond.SetBondType(order)
            bond.SetStereo(Chem.BondStereo.STEREONONE)
    if not any(moved.GetAtomWithIdx(it).IsInRing() for it in path):
        # No ring changes, and finding them all anew for each amide of a chain takes long.
        moved.UpdatePropertyCache()
        return moved
    return None if Chem.SanitizeMol(moved, catchErrors=True) else moved


def _described(molecule: "Mol") -> Structure:
    from rdkit import Chem
    from rdkit.Chem import rdinchi, rdMolDescriptors

    # Read back, so that stereo marks on atoms that have no stereochemistry are dropped.
    again = Chem.MolFromSmiles(Chem.MolToSmiles(molecule))
    if again is None or not (inchi := rdinchi.MolToInchi(_without_dative_bonds(again))[0]):
        raise _refusal("This structure has bonds that an InChI cannot describe.")
    _check_length(smiles := Chem.MolToSmiles(again), "structure's SMILES")
    molar_mass = round(rdMolDescriptors._CalcMolWt(again) / 1000, 6)
    formula = rdMolDescriptors.CalcMolFormula(again)
    return Structure(smiles, rdinchi.InchiToInchiKey(inchi), formula, molar_mass)


def _without_dative_bonds(molecule: "Mol") -> "Mol":
    """An InChI has none: it parts a metal from its ligands."""
    from rdkit import Chem

    parted = Chem.RWMol(molecule)
    for bond in molecule.GetBonds():
        if bond.GetBondType() == Chem.BondType.DATIVE:
            parted.RemoveBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
    return parted


def _tautomer_key(structure: Structure) -> str:
    from rdkit import Chem
    from rdkit.Chem import rdMolHash

    Chem.RemoveStereochemistry(molecule := structure.molecule())
    with quiet_toolkit():
        return str(rdMolHash.MolHash(molecule, rdMolHash.HashFunction.HetAtomTautomerv2))
