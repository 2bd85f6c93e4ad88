"""The output folder: state between months, the record, atomic publication, verify, explain and diff."""
