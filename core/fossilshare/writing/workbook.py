"""An xlsx file's parts around its sheets: styles, shared texts and the list of contents (ECMA-376, part 1, 18).

They are written here because a library that takes cell after cell needs twenty seconds for a thousand samples.
"""

from __future__ import annotations

import html
import re
import shutil
import zipfile
from collections.abc import Iterable
from typing import IO, NamedTuple, Protocol

from fossilshare.model.document import Tone
from fossilshare.model.limits import CELL_CHARACTERS
from fossilshare.writing.printable import printable

_SCHEMAS = "http://schemas.openxmlformats.org"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'

_NAME_LENGTH = 26  # Of Excel's 31 characters, the rest are for a number.
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\s]+")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_MOST_SHARED_TEXTS = 100_000
"""Further ones are written into their cells, so that memory stays bounded."""
_FIRST_OWN_FORMAT = 164
_FONTS: dict[Tone, str] = {
    "plain": '<sz val="11"/>',
    "strong": '<b/><sz val="11"/>',
    "faint": '<sz val="11"/><color rgb="FF5C6670"/>',
    "good": '<sz val="11"/><color rgb="FF1B6532"/>',
    "warning": '<sz val="11"/><color rgb="FF845000"/>',
    "bad": '<b/><sz val="11"/><color rgb="FFA51D1D"/>',
}
_ALIGNMENTS = {side: f'horizontal="{side}"' for side in ("general", "left", "right")}
_ALIGNMENTS["indented"] = 'horizontal="left" indent="1"'
_WRAPPED = ' vertical="top" wrapText="1"'
# Excel reserves the first two fills. The third, and the second border, are a header's.
_FILLS_AND_BORDERS = (
    '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FFE6EBF0"/></patternFill></fill></fills>'
    '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>'
)


class Style(NamedTuple):
    """How a cell looks."""

    tone: Tone = "plain"
    number_format: str = "General"
    align: str = "general"
    wraps: bool = False
    is_header: bool = False


class Tab(Protocol):
    """A worksheet, whose rows wait in a temporary file."""

    name: str
    rows: IO[bytes]

    def around_rows(self) -> tuple[str, str]: ...

    def ranges(self) -> dict[str, str]:
        """Those that Excel knows by a name, such as the filter's."""


def escaped(text: str) -> str:
    """Any text as XML that a spreadsheet shows unchanged."""
    return html.escape(_LIKE_AN_ESCAPE.sub("_x005F_", printable(text)[:CELL_CHARACTERS]), quote=False)


def _attribute(text: str) -> str:
    return escaped(text).replace('"', "&quot;")


def _counted(tag: str, items: Iterable[str]) -> str:
    listed = list(items)
    return f'<{tag} count="{len(listed)}">{"".join(listed)}</{tag}>' if listed else ""


def _links(targets: Iterable[tuple[str, str]]) -> str:
    links = (f'<Relationship Id="rId{n}" Type="{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(targets, 1))
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


class Book:
    """Collects tabs, styles and texts. The same content gives the same bytes."""

    def __init__(self) -> None:
        self.tabs: list[Tab] = []
        self._styles = {Style(): 0}
        self._texts: dict[str, str] = {}

    def close(self) -> None:
        for tab in self.tabs:
            tab.rows.close()

    def free_name(self, title: str) -> str:
        """The nearest name for a tab that is allowed and not taken."""
        name = stem = _NOT_IN_NAMES.sub(" ", printable(title))[:_NAME_LENGTH].strip() or "Sheet"
        taken, number = {"history", *(tab.name.casefold() for tab in self.tabs)}, 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem} {number}"
        return name

    def style(self, style: Style) -> int:
        return self._styles.setdefault(style, len(self._styles))

    def text(self, text: str) -> str:
        """The XML of a cell with this text, from its type on. A text is never taken for a formula."""
        if known := self._texts.get(text):
            return known
        if len(self._texts) >= _MOST_SHARED_TEXTS:
            return f' t="inlineStr"><is><t xml:space="preserve">{escaped(text)}</t></is></c>'
        return self._texts.setdefault(text, f' t="s"><v>{len(self._texts)}</v></c>')

    def save(self, stream: IO[bytes], title: str) -> None:
        sheets = [f"worksheets/sheet{number}.xml" for number in range(1, len(self.tabs) + 1)]
        kinds = dict.fromkeys(sheets, "worksheet") | {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
        texts = "".join(f'<si><t xml:space="preserve">{escaped(text)}</t></si>' for text in self._texts)
        properties = f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties"
        parts = {
            "[Content_Types].xml": self._content_types({"workbook.xml": "sheet.main", **kinds}),
            "_rels/.rels": _links([(f"{_LINKS}/officeDocument", "xl/workbook.xml"), (properties, "docProps/core.xml")]),
            "docProps/core.xml": (
                f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
                f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{escaped(title)}</dc:title></cp:coreProperties>'
            ),
            "xl/workbook.xml": self._contents(),
            "xl/_rels/workbook.xml.rels": _links((f"{_LINKS}/{kind}", part) for part, kind in kinds.items()),
            "xl/styles.xml": self._style_sheet(),
            "xl/sharedStrings.xml": f"<sst {_MAIN}>{texts}</sst>",
        }
        # A part that is opened by its name is dated at the start of the ZIP calendar, and not today.
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for name, content in parts.items():
                with archive.open(name, "w") as part:
                    part.write(f"{_DECLARATION}{content}".encode())
            for name, tab in zip(sheets, self.tabs, strict=True):
                before, after = tab.around_rows()
                with archive.open(f"xl/{name}", "w", force_zip64=tab.rows.tell() > 2**30) as part:
                    part.write(f"{_DECLARATION}<worksheet {_MAIN}>{before}<sheetData>".encode())
                    tab.rows.seek(0)
                    shutil.copyfileobj(tab.rows, part)
                    part.write(f"</sheetData>{after}</worksheet>".encode())

    @staticmethod
    def _content_types(kinds: dict[str, str]) -> str:
        types = {f"/xl/{part}": f"officedocument.spreadsheetml.{kind}" for part, kind in kinds.items()}
        types["/docProps/core.xml"] = "package.core-properties"
        return (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            + "".join(
                f'<Override PartName="{part}" ContentType="{_TYPES}-{kind}+xml"/>' for part, kind in types.items()
            )
            + "</Types>"
        )

    def _contents(self) -> str:
        sheets = names = ""
        for place, tab in enumerate(self.tabs):
            sheets += f'<sheet name="{_attribute(tab.name)}" sheetId="{place + 1}" r:id="rId{place + 1}"/>'
            for name, cells in tab.ranges().items():
                hidden = ' hidden="1"' if name.startswith("_") else ""
                names += f'<definedName name="_xlnm.{name}" localSheetId="{place}"{hidden}>'
                names += f"'{escaped(tab.name)}'!{cells}</definedName>"
        return (
            f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>'
            f"{names and f'<definedNames>{names}</definedNames>'}</workbook>"
        )

    def _style_sheet(self) -> str:
        own = dict.fromkeys(style.number_format for style in self._styles if style.number_format != "General")
        numbers = {code: number for number, code in enumerate(own, _FIRST_OWN_FORMAT)}
        formats = (f'<numFmt numFmtId="{n}" formatCode="{_attribute(code)}"/>' for code, n in numbers.items())
        fonts = (f'<font>{font}<name val="Calibri"/><family val="2"/></font>' for font in _FONTS.values())
        cells = (
            f'<xf numFmtId="{numbers.get(style.number_format, 0)}" fontId="{list(_FONTS).index(style.tone)}" '
            f'fillId="{2 if style.is_header else 0}" borderId="{style.is_header:d}" xfId="0" applyNumberFormat="1" '
            'applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
            f"<alignment {_ALIGNMENTS[style.align]}{_WRAPPED if style.wraps else ''}/></xf>"
            for style in self._styles
        )
        return (
            f"<styleSheet {_MAIN}>{_counted('numFmts', formats)}{_counted('fonts', fonts)}{_FILLS_AND_BORDERS}"
            '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
            f'{_counted("cellXfs", cells)}<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
            "</cellStyles></styleSheet>"
        )
