"""The PDFs, set by Typst."""
