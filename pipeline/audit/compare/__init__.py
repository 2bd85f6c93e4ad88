"""A month against the analyst's own results, against other inputs, or against another output folder."""
