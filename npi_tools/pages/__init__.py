"""What the notebooks share: their data, their computed sentences and their teaching aids."""

from npi_tools.pages.parameters import check_parameters
from npi_tools.pages.study import load_study
from npi_tools.prose import say
from npi_tools.teaching.exercise_sets import check, exercises

__all__ = ["check", "check_parameters", "exercises", "load_study", "say"]
