"""Raw files to cells, and cells to typed, validated tables."""
