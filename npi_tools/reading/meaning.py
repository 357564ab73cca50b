"""The former path of `pipeline`."""

from npi_tools.reading.pipeline import interpret

__all__ = ["interpret"]
