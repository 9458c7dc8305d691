"""The beam's parameters. These are the values that `collavoce train` starts its search from."""

from msgspec import Struct


class Parameters(Struct, frozen=True, forbid_unknown_fields=True):
    """All are positive. Times are in hops, pitches in semitones, tempo changes in natural logs."""

    # Onsets
    onset_weight: float = 0.11  # of each hop's evidence, which is far from independent
    onset_floor: float = 0.02  # how often the network is simply wrong
    fresh_onset_weight: float = 0.7  # of the newest hop's evidence, in the verdict alone
    coming_onset_weight: float = 0.9  # of hearing the next onset coming, in predicting it
    still_to_come_weight: float = 2.2  # of the same, against a note that seemed to begin just now

    # Pitch
    note_pitch_weight: float = 1.0  # of a note's mean pitch
    hop_pitch_weight: float = 0.04  # of each hop's pitch
    steady_pitch_weight: float = 0.03  # of the pitch holding still within a note
    pitch_sd: float = 0.5  # of a note's mean, about the singer's own tuning
    scoop_sd: float = 1.5  # of a single hop
    scoop_hops: float = 8.0  # until a note's pitch has settled
    wrong_note: float = 0.08
    accuracy_learning: float = 0.08  # how fast we learn how well in tune this singer is
    first_tuning_sd: float = 1.0
    tuning_drift: float = 0.12  # from note to note
    error_carried: float = 0.3  # share of a note's pitch error that the next inherits

    # Words
    words_weight: float = 0.1
    words_floor: float = 0.1
    vowel_learning: float = 0.003  # each hop
    singing_weight: float = 0.12  # of sounding sung, not spoken
    talk_weight: float = 0.45  # of the opposite, which is more: the network has heard little talk

    # Timing
    first_pace_sd: float = 0.22
    pace_drift: float = 0.04  # in half a second
    length_sd: float = 0.09
    onset_sd: float = 3.0
    lateness_repaid: float = 0.4  # share of a late onset that the note is shortened by
    looseness_learning: float = 0.1  # how fast we learn how steady this singer is
    stray_share: float = 0.1  # of notes whose length is well off
    stray_scale: float = 0.25
    hold_share: float = 0.03  # of notes that are held on

    # Mishaps
    skip: float = 0.005  # a note is left out
    repeat: float = 2e-4  # each hop: the note is sung again
    stopping: float = 0.04  # each hop of silence once the next note is due
    resuming: float = 0.008  # each hop, having stopped
    aside: float = 0.45  # how much a stopped singer's other noises may sound like onsets
    cut_short: float = 0.1  # cost of each silent hop early in a note
    false_start: float = 0.05  # after a silence, the first few notes were not the song
    jump_anywhere: float = 1e-3  # odds, at any onset, that it is from elsewhere
    jump_after_stop: float = 0.08  # the same, after stopping
    jump_after_break: float = 3.0  # times that for stopping mid-phrase, and again mid-note
    jump_to_breath: float = 8.0  # how much likelier a singer goes back to where they breathed
    jump_close: float = 1.0  # how much likelier they only take the last few notes again
    jump_reach: float = 12.0  # notes
    jump_forward: float = 0.05  # against going back

    # The verdict
    entered: float = 0.62  # probability at which a note is said to have begun
    resumed: float = 0.7  # the same after a stop
    loyalty: float = 2.0  # how much better another place must be before we name it
    confidence_power: float = 1.0  # the beam's odds are raised to this,
    confidence_scale: float = 1.0  # then multiplied by this, to make them true
