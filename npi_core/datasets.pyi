from npi_tools.datasets import *  # noqa: F403
