from npi_tools.plots import *  # noqa: F403
