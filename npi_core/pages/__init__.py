"""What the notebooks share: their data, their computed sentences and their teaching aids."""

from npi_core.pages.exercise_sets import check, exercises
from npi_core.pages.parameters import check_parameters
from npi_core.pages.prose import say
from npi_core.pages.study import load_study

__all__ = ["check", "check_parameters", "exercises", "load_study", "say"]
