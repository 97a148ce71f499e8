"""`Result`: what a search found, as sentences, as a JSON document and in a notebook."""
