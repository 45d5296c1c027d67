"""The hooks and their contracts, and `build` and `verify`, which call strategies only through those."""
