"""Paper 4: an element that preventive service makes as good as new."""

from relkit.servicing.serviced import Serviced

__all__ = ["Serviced"]
