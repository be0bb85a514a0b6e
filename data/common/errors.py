"""What goes wrong with data, in words that a user can act on."""

from collections.abc import Iterable

from .preview import Preview


class DataError(ValueError):
    """Data that cannot be used. The message is plain text, and gives the cause and the remedy.

    >>> try:
    ...     load_sample(min_coverage=200)
    ... except DataError as error:
    ...     print(error)
    The least coverage is a percentage: give 0 to 100.
    """

    preview: Preview | None = None
    """The top of the file at fault, if it could be split into cells."""


class LimitError(DataError):
    """More data than is accepted."""


class NoTableError(DataError):
    """A file with no table of numbers in it."""


class UnclearError(DataError):
    """Data with more than one reading. Setting `option` to one of `choices` settles it."""

    def __init__(self, problem: str, option: str, choices: Iterable[str]) -> None:
        super().__init__(problem)
        self.option = option
        self.choices = tuple(choices)
