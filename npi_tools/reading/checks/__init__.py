"""Stops and warnings, each of which states a fact about the data."""
