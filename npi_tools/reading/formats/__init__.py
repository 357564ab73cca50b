"""From the bytes of a file to a grid of cells, or to a table of named columns."""
