from npi_core.inputs.design import LEVEL as LEVEL
