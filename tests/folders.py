"""Making, reading and tampering with table folders in tests."""

import pyarrow.parquet as pq

from citables_generator._tables.grid import Layout
from citables_generator._tables.manifest import grid_of, manifest_files, read_manifest
from citables_generator._tables.parquet import write_table


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def forge(folder, name, change):
    """Change a table's columns in place, and make every checksum valid again."""
    manifest, path = read_manifest(folder), folder / f"{name}.parquet"
    columns = {column: values.to_numpy(copy=True) for column, values in pq.read_table(path).to_pandas().items()}
    change(columns)
    write_table(path, Layout(name), grid_of(manifest)[name], [columns])
    tables = {table: folder / entry["file"] for table, entry in manifest["tables"].items()}
    for file, content in manifest_files(tables, manifest).items():
        (folder / file).write_bytes(content)


def row_of(columns, n, x):
    return ((columns["n"] == n) & (columns["x"] == x)).argmax()
