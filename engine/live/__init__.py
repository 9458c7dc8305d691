"""The engine as a process of its own, its messages and its client."""
