"""The one error that is meant for the person in the practice room."""


class CollavoceError(Exception):
    """Something the user can put right. The message gives the cause and the cure in two lines."""
