"""What a forger, another release or an office's software does to a published month."""

import hashlib
import json
from zipfile import ZIP_DEFLATED, ZipFile

from tests.support import tree


def rewrite_checksums(folder):
    files = {path: content for path, content in tree(folder).items() if path != "auditoria/SHA256SUMS"}
    lines = (f"{hashlib.sha256(content).hexdigest()}  {path}\n" for path, content in sorted(files.items()))
    (folder / "auditoria" / "SHA256SUMS").write_bytes("".join(lines).encode())


def replace_in(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def claim_other_versions(folder, **versions):
    path = folder / "auditoria" / "manifest.json"
    manifest = json.loads(path.read_bytes())
    manifest["versions"]["libraries"]["typst"] = "0.1.0"
    manifest["versions"] |= versions
    path.write_text(json.dumps(manifest), encoding="utf-8")


def claim_another_release(folder):
    claim_other_versions(folder, build="0" * 64)
    rewrite_checksums(folder)


def repack(path, change=lambda content: content):
    """A workbook compressed otherwise, with `change` made to each of its parts."""
    with ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name, content in parts.items():
            book.writestr(name, change(content))


def fingerprint_of(folder):
    return hashlib.sha256((folder / "auditoria" / "SHA256SUMS").read_bytes()).hexdigest()
