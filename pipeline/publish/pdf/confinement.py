"""Keeps a company's own Typst template among the files that it is given.

Typst reads files only under its root, but it fetches packages from the machine and from the internet, and has
no switch against it. Only `import` and `include` name a package, so a template is refused before Typst sees
it unless each of them plainly names another template, and nothing in it can run a string as code.
"""

import re

# `bibliography` runs the formulas in its entries, and `std` as a value gives `eval` under any name.
_REACHES_OUT = re.compile(r"(?<![A-Za-z])(?:import|include|eval|bibliography|std(?!\.[a-z]))(?!\w)")
_TEMPLATE = r'(?:import|include) +"(?:\./|/)?[\w-]+\.typ" *'
# An expression could go on after the name, and in code even on the next line. After `#`, the line ends it.
_PLAIN_IMPORT = re.compile(rf"{_TEMPLATE}(?::|;|as\b)|(?<=#){_TEMPLATE}(?:\]|//|$)")
# Such a line may lie within a string, a raw block or a comment, but cannot end one.
_COMMENT = re.compile(r'\s*//(?!.*\*/)[^"`]*')
_LINE_BREAK = re.compile("\r\n|[\n\v\f\r\x85\u2028\u2029]")


def first_escape(source: bytes) -> tuple[int, str] | None:
    """Returns the first line number and word by which a template could reach a package, or None."""
    for number, line in enumerate(_LINE_BREAK.split(source.decode(errors="replace")), 1):
        if not _COMMENT.fullmatch(line):
            for word in _REACHES_OUT.finditer(line):
                if not _PLAIN_IMPORT.match(line, word.start()):
                    return number, word[0]
    return None
