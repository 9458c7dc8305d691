"""The built-in piano, and the place to drop other soundfonts."""
