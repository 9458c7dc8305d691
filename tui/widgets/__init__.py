"""The parts that screens are made of. Whatever moves is a Canvas."""
