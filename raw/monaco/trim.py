"""Make monaco.osm.pbf from the full extract: python trim.py FULL.osm.pbf monaco.osm.pbf"""

import sys

import osmium

from matrixbuild.osm.categories import categories_of
from matrixbuild.osm.clip import is_needed, is_restriction
from matrixbuild.osm.street_tags import is_multipolygon


def is_wanted(item):
    tags = dict(item.tags)
    is_sight = "name" in tags and categories_of(tags)
    is_way = item.is_way() and is_needed(tags)
    return is_sight or is_way or is_restriction(tags) or is_multipolygon(tags)


def trim(source, target):
    kept = osmium.IdTracker()
    keep = {"n": kept.add_node, "w": kept.add_way, "r": kept.add_relation}
    for item in osmium.FileProcessor(source).with_filter(osmium.filter.EmptyTagFilter()):
        if is_wanted(item):
            keep[item.type_str()](item.id)
    kept.complete_backward_references(source, relation_depth=1)

    items = osmium.FileProcessor(source).with_filter(kept.id_filter())
    without_authors = osmium.io.File(target, "pbf,add_metadata=false")
    with osmium.SimpleWriter(without_authors, header=items.header, overwrite=True) as writer:
        for item in items:
            writer.add(item)


if __name__ == "__main__":
    trim(*sys.argv[1:])
