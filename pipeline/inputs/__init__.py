"""Raw files to validated tables, in four stages: `files`, `sheets`, `values` and `tables`."""
