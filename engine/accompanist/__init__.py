"""Position and tempo in, key presses out.

An accompanist (`pianist` or `grubb`) decides where the accompaniment is. `strokes` turns the
written notes and marks into key presses, and `hands` plays those that the position passes.
"""
