class Refusal(Exception):
    """The work was not done, for a reason that the user can act on.

    Pages show the message on the form, and commands print it without a traceback.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
