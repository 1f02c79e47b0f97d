"""Paper 3: the repair operator and its inverse."""

from relkit.repair.inverse import unrepair
from relkit.repair.repaired import Repaired, virtual_age

__all__ = ["Repaired", "unrepair", "virtual_age"]
