"""The figures. Each function returns a matplotlib figure that shows itself in a notebook."""

from npi_core.plots.charts import curves, histogram
from npi_core.plots.data import data, roc_surfaces
from npi_core.plots.intervals import intervals, nested
from npi_core.plots.masses import masses, placements, sweep
from npi_core.plots.profiles import profiles

__all__ = [
    "curves",
    "data",
    "histogram",
    "intervals",
    "masses",
    "nested",
    "placements",
    "profiles",
    "roc_surfaces",
    "sweep",
]
