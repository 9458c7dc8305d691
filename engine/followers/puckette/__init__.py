"""Puckette 1995, *Score following using the sung voice*. A module a section.

`pitch` is section 2, `notes` section 3, and `follower` section 4.
"""
