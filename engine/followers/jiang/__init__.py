"""Jiang 2020, *Piano Score Following with Hidden Timbre or Tempo Using Switching Kalman Filters*.

`chords`, `spectrum` and `follower` are common to his three methods: `hmm`, `timbre` and `tempo`.
"""
