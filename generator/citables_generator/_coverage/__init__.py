"""The coverage function of any limits. Nothing here knows any method."""
