"""Every follower on every set, written up as docs/accuracy.md. `__main__` is the command."""
