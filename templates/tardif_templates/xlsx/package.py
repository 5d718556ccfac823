"""The zip of XML parts that an Office file is."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Mapping
from copy import copy, deepcopy

from lxml import etree

from tardif.errors import InputError
from tardif_udfs.core.limits import MAX_FILE_BYTES

Element = etree._Element
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
NOT_A_WORKBOOK = (
    "It is not an .xlsx workbook, or it is damaged or has a password. Save it again as .xlsx, "
    "without a password."
)


class Package:
    """Parts that were never parsed are written back byte for byte."""

    def __init__(self, data: bytes) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                    raise InputError(
                        f"Unpacked, it passes the limit of {MAX_FILE_BYTES // 2**20} MB. "
                        "Remove the sheets that the calculation does not need."
                    )
                self.parts = {name: archive.read(name) for name in archive.namelist()}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
            raise InputError(NOT_A_WORKBOOK) from None
        self._trees: dict[str, Element] = {}

    def copy(self) -> "Package":
        """With the changes so far. It is quicker than writing the file and reading it again."""
        other = copy(self)
        other.parts = dict(self.parts)
        other._trees = {
            name: deepcopy(root.getroottree()).getroot() for name, root in self._trees.items()
        }
        return other

    def tree(self, name: str) -> Element:
        """The part as XML. Changes to it are saved."""
        if name not in self._trees:
            parser = etree.XMLParser(resolve_entities=False, no_network=True)
            try:
                self._trees[name] = etree.fromstring(self.parts[name], parser)
            except (KeyError, etree.XMLSyntaxError):
                raise InputError(NOT_A_WORKBOOK) from None
        return self._trees[name]

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the part of each relation of the part `name`; "" is the root."""
        folder = posixpath.dirname(name)
        return {
            link.get("Id", ""): (link.get("Type", "").rpartition("/")[2], _target(folder, link))
            for link in self.tree(_relations_of(name))
        }

    def related(self, name: str, kind: str) -> list[Element]:
        """The parts of one kind that the part `name` links to, such as a sheet's tables."""
        links = self.relations(name).values() if _relations_of(name) in self.parts else ()
        return [self.tree(part) for own, part in links if own == kind]

    def remove(self, name: str) -> None:
        """Take a part out, with its own relations, its content type and the links to it."""
        for gone in (name, _relations_of(name)):
            self.parts.pop(gone, None)
        for part in [part for part in self.parts if part.endswith(".rels")]:
            folder = posixpath.dirname(posixpath.dirname(part))
            for link in [x for x in self.tree(part) if _target(folder, x) == name]:
                self.tree(part).remove(link)
        types = self.tree("[Content_Types].xml")
        for entry in [entry for entry in types if entry.get("PartName") == f"/{name}"]:
            types.remove(entry)

    def to_bytes(self, compressed: bool = True) -> bytes:
        changed = {
            name: etree.tostring(root.getroottree(), encoding="UTF-8", standalone=True)
            for name, root in self._trees.items()
        }
        parts = {name: changed.get(name, data) for name, data in self.parts.items()}
        return zipped(parts, compressed)


def zipped(parts: Mapping[str, bytes], compressed: bool = True) -> bytes:
    """With fixed dates, so that equal content gives equal bytes."""
    method = zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def _relations_of(name: str) -> str:
    folder, file = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _target(folder: str, link: Element) -> str:
    return posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
