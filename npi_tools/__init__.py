"""The tools around `npi_core`: the file reader, plots, pages, teaching aids and commands."""
