"""Paper 3: the repair operator and its inverse."""

from relkit.repair.repaired import Repaired, unrepair, virtual_age

__all__ = ["Repaired", "unrepair", "virtual_age"]
