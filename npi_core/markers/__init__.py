"""Several markers, measured on the same groups, ranked and compared."""

from npi_core.markers.comparison import rank_markers
from npi_core.markers.wording import markers_table

__all__ = ["markers_table", "rank_markers"]
