"""Read groups of numbers from the files that people save.

Data pass through four stages. `formats` turns a file into cells. `layout` finds the header and the
columns to use, and makes the table long. `values` reads the labels, measurements and codes in those
columns. `checks` stops or warns if the data contradict that reading. `pipeline` runs the stages,
for a file (`readers`) or a data frame (`frames`).
"""

from npi_core.inputs.samples import Dataset, Source
from npi_tools.reading.readers import read_groups, read_markers

__all__ = ["Dataset", "Source", "read_groups", "read_markers"]
