"""Wikivoyage's listings and Wikidata's count of articles, joined to the places of a map."""
