"""MusicXML in, one immutable Score out."""
