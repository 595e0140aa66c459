"""Pictures of procedures and of survival curves."""
