"""Every way from a user's file or frame to named, typed columns.

A table goes down these stages once. No stage looks at values to revise an earlier one.

    bytes -> text        streams.decode
    text -> cells        cells.delimited.read, cells.markdown.read; cells.workbook.read from bytes
    cells -> columns     columns.from_grid; documents, binary and frames have columns already
    chosen columns       selection.select, then matching.in_one_order across tables
    columns -> numbers   points.read_points, then decimals.scale across tables

`fronts.read_fronts` takes files through all stages, and `objects` takes sets that are in memory.
docs/front-files.md states the grammar.
"""
