from npi_tools.reading import *  # noqa: F403
