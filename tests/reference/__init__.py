"""A second calculation of the tariffs, written from the rules without reading the product's code.

It imports nothing from the product. A month is a dict of input tables, each a list of rows of valid text, and
so is the result. When the two calculations differ, settle it from the regulation, never by copying one into
the other.
"""
