"""The errors that users see. Their text is complete: it names the place, the cause and the fix."""


class FossilshareError(Exception):
    """Anything that the command line reports in one line, without a traceback."""


class InputError(FossilshareError, ValueError):
    """A file, option or value cannot be used."""


class UnknownInputError(InputError):
    """A name is that of no input."""


class OutputError(FossilshareError):
    """A result cannot be written."""


class PluginError(FossilshareError):
    """A plugin or its declaration is faulty."""
