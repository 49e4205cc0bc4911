"""Parse the text of the search box into a typed request."""
