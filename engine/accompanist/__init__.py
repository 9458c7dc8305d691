"""The singer's position and tempo in, the moment of each note out."""
