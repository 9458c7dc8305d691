"""Our own follower, made for people who are practising. docs/following.md explains it."""
