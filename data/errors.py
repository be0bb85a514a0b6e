"""What goes wrong with data, in words that a user can act on."""


class DataError(ValueError):
    """Data that cannot be used. The message is plain text, and gives the cause and the remedy."""


class UnclearError(DataError):
    """A file with more than one reading. Setting `option` to one of `choices` settles it."""

    def __init__(self, problem: str, option: str, choices: tuple[str, ...]) -> None:
        super().__init__(problem)
        self.option = option
        self.choices = choices
