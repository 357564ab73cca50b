"""Read groups of numbers from the files that people save.

A file becomes bytes (`files`), then a grid of cells (`delimited`, `workbooks`), then a table of
named columns (`header`; `rfiles`, `statfiles` and `frames` make one directly). `meaning` takes the
table through the other modules. `readers` is the way in for files, and `arrays` for Python's data.
"""

from npi_core.inputs.samples import Dataset, Source
from npi_tools.reading.readers import read_groups, read_markers

__all__ = ["Dataset", "Source", "read_groups", "read_markers"]
