from npi_core.results.probabilities import SIDES, Bounds, Interval, Placement, Profile, SideName

__all__ = ["SIDES", "Bounds", "Interval", "Placement", "Profile", "SideName"]
