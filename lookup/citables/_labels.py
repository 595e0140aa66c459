"""Where a pickle made by 1.1.0, of an answer to a frame, looks for these two names."""

from citables._arrays.labels import Axis, flat_index

__all__ = ["Axis", "flat_index"]
