"""The output folder: records, manifests, checksums, state files, and the transaction that changes it."""
