"""A Wikivoyage page's listings, as plain text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import mwparserfromhell
from mwparserfromhell.nodes import Template
from mwparserfromhell.wikicode import Wikicode

from matrixbuild.common.text import printable

_KINDS = ("see", "do", "buy", "eat", "drink", "sleep", "go")
_PICTURE = re.compile(r"\s*:?(file|image|category):", re.IGNORECASE)
# Templates that stand for an amount and its unit, which is their name.
_UNIT = re.compile(r"km|mi|m|ft|in|ha|acre|kg|f|c")
_MONEY = re.compile(r"[A-Z]{3}")
_LEFT_OVER = re.compile(r"[][{}|]|''+|</?[a-zA-Z][^<>]*>|__[A-Z]+__")
_ITEM = re.compile(r"\bQ[1-9]\d{0,11}\b")

LatLon = tuple[float, float]


@dataclass(frozen=True)
class Listing:
    """`kind` is "see", "eat" and so on. Where Wikidata supplies a field, it is blank here."""

    kind: str
    names: tuple[str, ...]
    wikidata: str
    position: LatLon | None
    hours: str
    price: str
    text: str
    url: str


@dataclass(frozen=True)
class GuidePage:
    """`highlights` are the names in bold where the page sums up what to see."""

    title: str
    position: LatLon | None
    listings: tuple[Listing, ...]
    highlights: tuple[str, ...]
    districts: tuple[str, ...]
    links: tuple[str, ...]


def read_page(title: str, wikitext: str) -> GuidePage:
    # An unclosed '' would otherwise hide the listings that follow it.
    page = mwparserfromhell.parse(wikitext, skip_style_tags=True)
    listings, summaries = list[Listing](), list[str]()
    for section in page.get_sections(levels=[2], include_lead=True):
        headings = section.filter_headings()
        topic = plain_text(str(headings[0].title)).lower() if headings else ""
        listings += _listings(section, topic)
        if topic in ("see", "districts"):
            summaries.append(_without_listings(section))
    templates = {_name(template): template for template in page.filter_templates()}
    geo, regions = templates.get("geo"), templates.get("regionlist")
    links = _links(page)
    districts = [link for link in links if link.startswith(f"{title}/")]
    for field in regions.params if regions else ():
        if re.fullmatch(r"region\d+(name|items)", str(field.name).strip()):
            districts += _links(field.value)
    bold = re.findall(r"'''(.+?)'''", "\n".join(summaries))
    return GuidePage(
        title=title,
        position=_position(_field(geo, "1"), _field(geo, "2")) if geo else None,
        listings=tuple(listings),
        highlights=tuple(map(plain_text, bold)),
        districts=tuple(dict.fromkeys(districts)),
        links=tuple(links),
    )


def plain_text(wikitext: str) -> str:
    code = mwparserfromhell.parse(wikitext, skip_style_tags=True)
    for tag in code.filter_tags(recursive=False):
        if str(tag.tag).lower() in ("ref", "br"):
            code.replace(tag, " ")
    for link in code.filter_wikilinks(recursive=False):
        if _PICTURE.match(str(link.title)):
            code.remove(link)
    for template in code.filter_templates(recursive=False):
        code.replace(template, _spelt_out(template))
    text = " ".join(_LEFT_OVER.sub("", code.strip_code()).split())
    return printable(re.sub(r" ?\( ?\)| (?=[,.;])", "", text))


def _spelt_out(template: Template) -> str:
    name, first = str(template.name).strip(), plain_text(_field(template, "1"))
    if _UNIT.fullmatch(name.lower()) or (_MONEY.fullmatch(name) and first[:1].isdigit()):
        return f"{first} {name}"
    if name.lower() == "convert":
        return f"{first} {plain_text(_field(template, '2'))}"
    if name.lower() in ("lang", "nowrap"):
        return plain_text(_field(template, "2")) or first
    return plain_text(_field(template, "name"))


def _listings(section: Wikicode, topic: str) -> Iterator[Listing]:
    for template in section.filter_templates():
        if not _is_listing(template):
            continue
        kind = _name(template) if _name(template) in _KINDS else _field(template, "type").lower()
        name, alt, hours, price, text = (
            plain_text(_field(template, key))
            for key in ("name", "alt", "hours", "price", "content")
        )
        item = _ITEM.search(f"{_field(template, 'wikidata')} {_field(template, 'name')}")
        if name or item:
            yield Listing(
                kind=kind or topic,
                names=(name, alt) if alt else (name,),
                wikidata=item[0] if item else "",
                position=_position(_field(template, "lat"), _field(template, "long")),
                hours=hours,
                price=price,
                text=text,
                url=_field(template, "url"),
            )


def _is_listing(template: Template) -> bool:
    return _name(template) in (*_KINDS, "listing", "marker")


def _without_listings(section: Wikicode) -> str:
    prose = (
        node for node in section.nodes if not (isinstance(node, Template) and _is_listing(node))
    )
    return "".join(map(str, prose))


def _links(code: Wikicode) -> list[str]:
    titles = (str(link.title).partition("#")[0] for link in code.filter_wikilinks())
    spaced = (" ".join(title.replace("_", " ").split()) for title in titles)
    return [title for title in spaced if title and not re.search(r"[:|{}]", title)]


def _name(template: Template) -> str:
    return str(template.name).strip().lower()


def _field(template: Template, key: str) -> str:
    return str(template.get(key).value).strip() if template.has(key) else ""


def _position(lat: str, lon: str) -> LatLon | None:
    try:
        position = float(lat), float(lon)
    except ValueError:
        return None
    return position if abs(position[0]) <= 90 and abs(position[1]) <= 180 else None
