"""Grids as users give them, by flags, by name or in a TOML file, checked whole before any work."""

from citables_tools._folders.grids.blocks import from_blocks, select
from citables_tools._folders.grids.files import read_grid, to_toml

__all__ = ["from_blocks", "read_grid", "select", "to_toml"]
