"""The errors that are shown to users without a traceback."""


class InputError(ValueError):
    """The input cannot be used as given. The message names the cause and the remedy."""


class BuildError(RuntimeError):
    """A notebook or a renderer failed. The message says where."""
